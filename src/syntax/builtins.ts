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
  table: takes(
    4,
    4,
    'table("k.csv", "T", "k", T)',
    "A material curve: column `k` against column `T`, by a monotone cubic, at the last argument. It is constant beyond its rows.",
  ),
  dot: takes(2, 2, "dot(a, b)", "The scalar product of two vectors."),
  grad: takes(1, 1, "grad(y)", "The gradient, a vector. `grad(y)[1]` is the derivative along x1."),
  div: takes(1, 1, "div(F)", "The divergence of a vector, such as `k * grad(y)`, in the equation."),
  laplace: takes(1, 1, "laplace(y)", "The same as `div(grad(y))`."),
  flux: takes(1, 1, "flux(y)", "F·n for the F inside `div` and the outward normal n, in a boundary condition."),
  delta: takes(1, 1, "delta([0.3, 0.6])", "A unit point source, in the equation."),
  norm: takes(
    1,
    2,
    "norm(e, part)",
    "The L2 norm of a field or a vector, which a cost must square. The part may be left out.",
  ),
  norm1: takes(1, 2, "norm1(u)", "The L1 norm of a control, or of a weight times one, which makes it sparse."),
  integral: takes(1, 2, "integral(e, part)", "The integral. The part may be left out."),
  mean: takes(1, 2, "mean(e, part)", "The integral over the part's measure."),
  at: takes(2, 2, "at(e, [0.2, 0.4])", "The value at a point."),
  squared_error: {
    ...takes(
      3,
      3,
      'squared_error(T, "sensors.csv", "T")',
      "The sum over the sensors of (value − reading)², each over `sigma`² if that is given. The sensors may be a list of points, and the readings a list or an input.",
    ),
    options: ["sigma", "coordinates", "scale"],
  },
  dt: takes(1, 1, "dt(y)", "The derivative in time, in the equation."),
  initial: takes(1, 1, "initial(y)", "The state at the start of time, as in `initial(y) = 20`."),
  total: takes(1, 1, "total(e)", "The integral over time."),
  final: takes(1, 1, "final(e)", "The value at the end of time."),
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
  let: { usage: "let target = sin(pi*x1)", about: "A named expression." },
  input: { usage: "input target", about: "A field that the API supplies for each solve." },
  domain: { usage: "domain rectangle([0, 1], [0, 1])", about: "The shape, or the mesh file." },
  mesh: { usage: "mesh cells = 64", about: "How fine the mesh is: `cells`, `size` or `refine`." },
  region: { usage: "region heater = x1 < 0.5", about: "A named set of cells." },
  boundary: { usage: "boundary inlet = x1 < 0.001", about: "A named set of boundary facets." },
  state: { usage: "state y", about: "The name of the state." },
  control: {
    usage: "control u on heater in [0, 1]",
    about: "One or more controls. A `uniform` one is one number, and a `steady` one is the same at all times.",
  },
  minimize: { usage: "minimize norm(y - target)^2 + alpha * norm(u)^2", about: "The cost." },
  maximize: { usage: "maximize mean(y)", about: "A cost to make as large as it can be." },
  time: { usage: "time [0, 2], steps = 80", about: "The span of time, and its steps." },
  start: { usage: "start y = 300", about: "A first guess of the state or of a control." },
  report: { usage: "report power = integral(q)", about: "A number to work out at the solution." },
  subject: { usage: "subject to", about: "Comes before the equation, its conditions and the constraints." },
  exact: { usage: "exact u = sin(pi*x1)", about: "A known solution, against which the run reports its L2 error." },
  solver: { usage: 'solver method = "pdas", tolerance = 1e-10', about: "Options of the solver." },
});

export const CONTROL_KINDS = table({
  uniform: "The control is one number, not a field. In time it is one number a step, unless it is `steady`.",
  steady: "The control is the same at all times.",
});

export const TIME = "The time.";
export const SCHEMES = ["implicit-euler", "crank-nicolson"];

/** The arguments that go by name. */
export const ARGUMENT_NAMES = table({
  sigma: "The readings' standard deviation: a column, a list, an input, or one number for all.",
  coordinates: "The file's columns that hold the coordinates, one for each axis.",
  scale: "Multiplies the file's coordinates.",
});

export const TIME_SETTINGS = table({
  steps: "The number of equal steps; 50 if it is left out.",
  scheme: '`"implicit-euler"`, the default, or `"crank-nicolson"`, which is of second order.',
});

export const MESH_SETTINGS = table({
  cells: "Cells along each side of an interval, a rectangle or a box: one number, or one for each axis.",
  size: "The longest edge allowed.",
  refine: "Uniform refinements of the mesh that the other settings give.",
});
