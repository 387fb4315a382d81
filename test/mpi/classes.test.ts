// Each class of problem, on each number of ranks, against the addon on one machine.
import { describe, expect, it } from "vitest";
import { compared, liveRanks } from "./support.js";

const DOMAINS = {
  "a rectangle": `domain rectangle([0, 1], [0, 1])\nmesh cells = 12\nlet flow = [8, 4]\nboundary wall = left`,
  "a Gmsh solid": `domain file("bracket.msh", scale = 12)\nlet flow = [8, 4, 0]\nboundary wall = "wall"`,
};

const CLASSES = {
  linear: "-laplace(y) + y = u",
  nonlinear: "-div((1 + y^2) * grad(y)) + 5 * y^3 = u",
  convective: "-laplace(y) + dot(flow, grad(y)) = u",
  constrained: "-laplace(y) + y = u\n  y <= 0.6\n  integral(u) <= 2 * integral(1)",
  "in time": "dt(y) - laplace(y) = u\n  initial(y) = 0",
};

const sourceOf = (kind, domain) => `${DOMAINS[domain]}
${kind === "in time" ? "time [0, 0.5], steps = 4" : ""}
state y
control u in [-1, 6]
minimize norm(y - 1 - sin(4*x1) * cos(3*x2))^2 + 1e-2 * norm(u)^2
subject to
  ${CLASSES[kind]}
  y = 0 on wall
`;

const CASES = Object.keys(CLASSES).flatMap((kind) => Object.keys(DOMAINS).map((domain) => [kind, domain]));

describe.each([1, 2, 4])("on %d ranks", (ranks) => {
  const solveOnRanks = liveRanks(ranks);

  it.each(CASES)("a problem that is %s, on %s, has the addon's answer", async (kind, domain) => {
    const { actual, expected } = await compared(solveOnRanks, sourceOf(kind, domain));
    expect(actual.details.cellTags).toEqual(expected.details.cellTags);
    expect(actual.constraints.map(({ active }) => active)).toEqual(expected.constraints.map(({ active }) => active));
    if (kind === "constrained") expect(actual.constraints.some(({ active }) => active)).toBe(true);
  });
});
