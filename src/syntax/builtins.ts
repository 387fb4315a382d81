// The names that the language provides. The manual and the editor's help are made from these tables.

export interface Builtin {
  usage: string;
  about: string;
}

export interface BuiltinFunction extends Builtin {
  least: number;
  most: number;
  /** Further arguments, which go by name and may be left out. */
  options?: string[];
}

const takes = (least: number, most: number, usage: string, about: string): BuiltinFunction => ({
  least,
  most,
  usage,
  about,
});
const table = <T>(entries: Record<string, T>) => new Map(Object.entries(entries));

export const POINTWISE = {
  sin: "The sine of an angle in radians.",
  cos: "The cosine of an angle in radians.",
  tan: "The tangent of an angle in radians.",
  asin: "The inverse sine.",
  acos: "The inverse cosine.",
  atan: "The inverse tangent.",
  sinh: "The hyperbolic sine.",
  cosh: "The hyperbolic cosine.",
  tanh: "The hyperbolic tangent.",
  exp: "The exponential function.",
  log: "The natural logarithm.",
  sqrt: "The square root.",
  abs: "The absolute value.",
  sign: "−1, 0 or 1.",
  floor: "The greatest whole number that is not above `a`.",
};

export const FUNCTIONS = table({
  ...Object.fromEntries(Object.entries(POINTWISE).map(([name, about]) => [name, takes(1, 1, `${name}(a)`, about)])),
  atan2: takes(2, 2, "atan2(b, a)", "The angle of the point (a, b), from −π to π."),
  min: takes(2, Infinity, "min(a, b, …)", "The least of its arguments."),
  max: takes(2, Infinity, "max(a, b, …)", "The greatest of its arguments."),
  clamp: takes(3, 3, "clamp(a, lower, upper)", "`a`, kept between the two bounds."),
  inside: takes(1, 1, "inside(part)", "1 in the part and 0 elsewhere."),
  group: takes(1, 1, "group(n)", "The part that the mesh file numbers `n`."),
  response: takes(1, 1, "response(f)", "The discrete state that the equation gives when the control is `f`."),
  samples: {
    ...takes(
      2,
      2,
      'samples("file.csv", "column")',
      'Measured data, interpolated linearly. `coordinates = ["r", "z"]` picks the columns of the coordinates, and `scale = 1e-3` multiplies them.',
    ),
    options: ["coordinates", "scale"],
  },
  grad: takes(1, 1, "grad(y)", "The gradient of the state, for use inside `div`."),
  div: takes(
    1,
    1,
    "div(A * grad(y))",
    "The divergence. `A` is a positive scalar or a symmetric positive definite matrix.",
  ),
  laplace: takes(1, 1, "laplace(y)", "The same as `div(grad(y))`."),
  flux: takes(1, 1, "flux(y)", "(A grad y)·n with the outward normal n, in a boundary condition."),
  norm: takes(1, 2, "norm(e, part)", "The L2 norm, which the cost must square. The part may be left out."),
  norm1: takes(1, 2, "norm1(u)", "The L1 norm of the control, which makes it sparse."),
  integral: takes(1, 2, "integral(e, part)", "The integral, in the cost. The part may be left out."),
});

export const SHAPES = table<Builtin & { parameters: string[] }>({
  interval: {
    parameters: ["x1"],
    usage: "interval([0, 1])",
    about: "A rod, by the range of x1. Its sides are its ends, `left` and `right`.",
  },
  rectangle: {
    parameters: ["x1", "x2"],
    usage: "rectangle([0, 1], [0, 1])",
    about: "The ranges of x1 and x2. Its sides are `left`, `right`, `bottom` and `top`.",
  },
  box: {
    parameters: ["x1", "x2", "x3"],
    usage: "box([0, 1], [0, 1], [0, 1])",
    about: "The ranges of x1, x2 and x3. It has the sides of a rectangle, and `back` and `front`.",
  },
  disk: {
    parameters: ["radius", "center"],
    usage: "disk(radius = 1, center = [0, 0])",
    about: "A disk. Both arguments may be left out.",
  },
  polygon: {
    parameters: ["points", "holes"],
    usage: "polygon([[0, 0], [4, 0], [0, 4]], holes = [[[1, 1], [2, 1], [1, 2]]])",
    about: "Corners in order, and any holes. Its sides are `outer` and `holes`.",
  },
  file: {
    parameters: ["path", "scale"],
    usage: 'file("part.msh")',
    about: "A mesh file. `scale = 1e-3` multiplies its coordinates, here from millimetres to metres.",
  },
});

/** In the order of a grid's facet groups. */
export const GRID_SIDES = ["left", "right", "bottom", "top", "back", "front"];
export const POLYGON_SIDES = ["outer", "holes"];

export const COORDINATES = ["x1", "x2", "x3"];
export const SHORT_COORDINATES = ["x", "y", "z"];

/** These cannot be declared. */
export const CONSTANTS = table({
  x1: "The first coordinate.",
  x2: "The second coordinate.",
  x3: "The third coordinate.",
  pi: "The number π.",
  inf: "Infinity, for a bound that does not bind.",
  boundary: "The whole boundary.",
});

export const STATEMENTS = table<Builtin>({
  param: { usage: "param alpha = 1e-3", about: "A constant that `--set` or the API can change." },
  let: { usage: "let target = sin(pi*x1)", about: "A named expression of parameters and position." },
  input: { usage: "input target", about: "A field that the API supplies for each solve." },
  domain: { usage: "domain rectangle([0, 1], [0, 1])", about: "The shape, or the mesh file." },
  mesh: { usage: "mesh cells = 64", about: "How fine the mesh is: `cells`, `size` or `refine`." },
  region: { usage: "region heater = x1 < 0.5", about: "A named set of cells." },
  boundary: { usage: "boundary inlet = x1 < 0.001", about: "A named set of boundary facets." },
  state: { usage: "state y", about: "The name of the state." },
  control: {
    usage: "control u on heater in [0, 1]",
    about: "The control, with its part and its bounds if it has any.",
  },
  minimize: { usage: "minimize norm(y - target)^2 + alpha * norm(u)^2", about: "The cost." },
  subject: { usage: "subject to", about: "Comes before the equation and the boundary conditions." },
  exact: { usage: "exact u = sin(pi*x1)", about: "A known solution, against which the run reports its L2 error." },
  solver: { usage: 'solver method = "pdas", tolerance = 1e-10', about: "Options of the solver." },
});

export const MESH_SETTINGS = table({
  cells: "Cells along each side of an interval, a rectangle or a box: one number, or one for each axis.",
  size: "The longest edge allowed.",
  refine: "Uniform refinements of the mesh that the other settings give.",
});
