// Results with known fields on a grid, which need no solve.

const CUBE_PATHS = [
  [0, 1, 2],
  [1, 2, 0],
  [2, 0, 1],
  [1, 0, 2],
  [0, 2, 1],
  [2, 1, 0],
];

/** Positively oriented simplices on the box from 0 to `size`, with `n` cells a side. */
export function gridMesh(n, size) {
  const dimension = size.length;
  const strides = [1, n + 1, (n + 1) ** 2];
  const nodes = (n + 1) ** dimension;
  const index = (node, axis) => Math.floor(node / strides[axis]) % (n + 1);
  const points = new Float64Array(dimension * nodes).map(
    (_, i) => (size[i % dimension] * index(Math.floor(i / dimension), i % dimension)) / n,
  );
  const cells = new Int32Array([2, 6, 24][dimension - 1] * n ** dimension);
  let length = 0;
  const add = (...corners) => corners.forEach((corner) => (cells[length++] = corner));
  for (let node = 0; node < nodes; node++) {
    if (size.some((_, axis) => index(node, axis) === n)) continue;
    if (dimension === 1) {
      add(node, node + 1);
      continue;
    }
    if (dimension === 2) {
      add(node, node + 1, node + n + 2, node, node + n + 2, node + n + 1);
      continue;
    }
    CUBE_PATHS.forEach(([a, b, c], path) => {
      const [second, third] = [node + strides[a], node + strides[a] + strides[b]];
      add(node, ...(path < 3 ? [second, third] : [third, second]), third + strides[c]);
    });
  }
  const measure = size.reduce((a, b) => a * b);
  const cellCount = cells.length / (dimension + 1);
  return { dimension, nodes, cellCount, points, cells, measure, longestEdge: Math.hypot(...size) / n };
}

export function atNodes({ dimension, nodes, points }, f) {
  return new Float64Array(nodes).map((_, node) => f(...points.subarray(dimension * node, dimension * (node + 1))));
}

/** `part` chooses the control's nodes; the control is on cells unless `onBoundary`. */
export function madeUpResult(
  mesh,
  {
    control = (x) => x,
    state = (x, y = x) => x * y,
    target = () => 1,
    part = () => true,
    onBoundary = false,
    ...rest
  } = {},
) {
  const corners = mesh.dimension + 1;
  const controlNodes = new Uint8Array(atNodes(mesh, (...x) => Number(part(...x))));
  const controlCells = new Uint8Array(mesh.cellCount).map((_, cell) =>
    Number(mesh.cells.subarray(corners * cell, corners * (cell + 1)).every((node) => controlNodes[node])),
  );
  const none = { lower: 0, upper: 0, zero: 0 };
  const result = {
    status: "converged",
    reason: "",
    method: "auto",
    objective: 1,
    residual: 1e-9,
    eta: 1e-12,
    tolerance: 1e-8,
    names: { state: "y", control: "u" },
    params: {},
    mesh,
    state: atNodes(mesh, state),
    control: atNodes(mesh, (...x) => (part(...x) ? control(...x) : 0)),
    adjoint: atNodes(mesh, (x) => -x / 3),
    activeSet: new Int8Array(atNodes(mesh, (x) => (x < 0.2 ? -1 : x > 0.7 ? 1 : 0))),
    unknowns: { state: mesh.nodes, control: mesh.nodes },
    active: none,
    activeShare: none,
    errors: {},
    terms: [],
    misfits: [],
    stateRange: { min: 0, max: 1 },
    controlRange: { min: 0, max: 1 },
    controlIntegral: 0.5,
    freeBoundary: null,
    notices: [],
    phases: [],
    history: [],
    rebuilt: [],
    seconds: { total: 0.01 },
    details: {
      target: atNodes(mesh, target),
      controlNodes,
      controlCells: onBoundary ? null : controlCells,
      targetCells: new Uint8Array(mesh.cellCount).fill(1),
      regions: [],
      cellTags: null,
      contact: [],
      histories: [],
      sensors: [],
    },
    controls: {},
    reports: {},
    constraints: [],
    times: [],
    maximizes: false,
    local: false,
    ...rest,
  };
  const { names, details } = result;
  details.controlParts = [{ name: names.control, nodes: controlNodes, cells: details.controlCells }];
  details.frames = { target: [details.target], adjoint: [result.adjoint], activeSet: [result.activeSet] };
  return {
    ...result,
    fields: { [names.state]: result.state, [names.control]: result.control },
    fieldControls: [{ name: names.control, range: result.controlRange, integral: 0.5, steady: true }],
  };
}

/** The result over `steps` steps of length 1. `frameOf` gives each field at each instant. */
export function inTime(result, steps, frameOf) {
  const times = Array.from({ length: steps + 1 }, (_, instant) => instant);
  const [y, u, target] = ["y", "u", "target"].map((name) => times.map((instant) => frameOf(name, instant)));
  const frames = { target, adjoint: y, activeSet: times.map(() => result.activeSet) };
  return {
    ...result,
    times,
    fields: { y, u },
    fieldControls: [{ ...result.fieldControls[0], steady: false }],
    details: { ...result.details, frames },
  };
}
