// Reads an assembly plan at one point, apart from the compiler's own arithmetic.

const OPERATIONS = {
  neg: (a) => -a,
  not: (a) => +!a,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  lt: (a, b) => +(a < b),
  le: (a, b) => +(a <= b),
  eq: (a, b) => +(a === b),
  ne: (a, b) => +(a !== b),
  and: (a, b) => +!!(a && b),
  or: (a, b) => +!!(a || b),
  select: (condition, a, b) => (condition ? a : b),
};

/** Every table is 2 + a + a²/4; these are its derivatives in turn. */
const CURVE = [(a) => 2 + a + (a * a) / 4, (a) => 1 + a / 2, () => 1 / 2];

/**
 * `groups` are the mesh groups that the point is in, and `on` says whether it is in a cell or on the boundary.
 * `general` gives the leaves that only the general plan uses.
 */
export function at(
  plan,
  { x = [0.3, 0.7, 0.4], state = 0, control = 0, on = "cells", groups = [], general = {} } = {},
) {
  const values = [];
  const holds = (index) => {
    const part = plan.parts[index];
    if (part.of === "facets" && on === "cells") return false;
    if (part.select === "union") return part.parts.some(holds);
    return part.select === "all" || (part.select === "group" ? groups.includes(part.group) : values[part.value] !== 0);
  };
  const leaves = {
    const: (c) => c,
    x: (axis) => x[axis],
    inside: (part) => +holds(part),
    state: () => state,
    control: () => control,
    magnitude: () => Math.abs(control),
    field: () => NaN,
    scalar: () => NaN,
    size: () => NaN,
    curve: (argument, _, order) => CURVE[order](values[argument]),
    ...general,
  };
  for (const [op, ...operands] of plan.values) {
    values.push(
      op in leaves ? leaves[op](...operands) : (OPERATIONS[op] ?? Math[op])(...operands.map((i) => values[i])),
    );
  }
  const density = ({ part, value }) => (plan.parts[part].of === on && holds(part) ? values[value] : 0);

  const roles = {};
  for (const integral of plan.integrals) {
    if (density(integral) !== 0) roles[integral.role] = (roles[integral.role] ?? 0) + density(integral);
  }
  return {
    values,
    roles,
    holds,
    diffusion: plan.diffusion.entries.map((entry) => values[entry]),
    measures: plan.measures.map(density),
    dirichlet: plan.dirichlet.filter(({ part }) => holds(part)).map(({ value }) => values[value]),
  };
}
