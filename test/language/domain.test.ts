import { describe, expect, test } from "vitest";
import { checkProblem } from "../../src/compiler/index.js";
import { at } from "./interpret.js";
import { diagnosticsOf, faults, lower, problem } from "./support.js";

const request = (domain, overrides = {}) => checkProblem(problem({ domain })).domain(overrides);

describe("the mesh", () => {
  test.each([
    ["rectangle([0, 1], [0, 1])", [64, 64]],
    ["rectangle([0, 4], [0, 1])", [128, 32]],
    ["rectangle([0, 1e-9], [0, 1])", [4, 1024]],
    ["box([0, 1], [0, 1], [0, 1])", [16, 16, 16]],
    ["rectangle([0, 4], [0, 1])\nmesh cells = 8", [8, 8]],
    ["box([0, 1], [0, 1], [0, 1])\nmesh cells = [n, 2*n, 1]\nparam n = 3", [3, 6, 1]],
  ])("of %j has %j cells", (domain, cells) => expect(request(`domain ${domain}`).mesh.shape.cells).toEqual(cells));

  test.each(["rectangle([0, 3], [1, 2])", "box([0, 3], [1, 2], [0, 0.5])"])(
    "of %s has no diagonal above size",
    (shape) => {
      const { lower, upper, cells } = request(`domain ${shape}\nmesh size = 0.1`).mesh.shape;
      const diagonal = Math.hypot(...cells.map((count, axis) => (upper[axis] - lower[axis]) / count));
      expect(diagonal).toBeLessThanOrEqual(0.1);
      expect(diagonal).toBeGreaterThan(0.09);
    },
  );

  test("is refined by the source and by the caller, on top of what it would be", () => {
    expect(request("domain disk()\nmesh refine = 1", { refine: 2 }).mesh.refine).toBe(
      request("domain disk()").mesh.refine + 3,
    );
    expect(request("domain disk(2, center = [1, 3])\nmesh size = 0.1, refine = 1").mesh).toEqual({
      shape: { kind: "disk", radius: 2, center: [1, 3] },
      maxEdge: 0.1,
      refine: 1,
    });
  });

  test("of a polygon is sized by its mesher, and that of a file by refinement", () => {
    const hole = [[1, 1], [2, 1], [1, 2]]; // prettier-ignore
    const polygon = `domain polygon([[0, 0], [w, 0], [0, 4]], holes = [hole])\nparam w = 1\nlet hole = ${JSON.stringify(hole)}`;
    expect(request(`${polygon}\nmesh size = 0.5`, { params: { w: 5 } })).toMatchObject({
      source: { kind: "polygon", outer: { 1: [5, 0] }, holes: [hole], size: 0.5 },
      mesh: { shape: { kind: "data" }, maxEdge: null },
    });
    expect(request('domain file("C:\\new\\part.msh")\nmesh size = 0.5')).toMatchObject({
      source: { kind: "file", path: "C:\\new\\part.msh" },
      mesh: { maxEdge: 0.5 },
    });
  });

  test("that the caller passes replaces the domain, and is needed if there is none", () => {
    const mesh = { dimension: 3, groups: [] };
    expect(lower({ more: "mesh cells = 4, refine = 1" }, {}, mesh).assembly.mesh).toEqual({
      shape: { kind: "data" },
      maxEdge: null,
      refine: 1,
    });
    expect(lower({ domain: "" }, {}, mesh).assembly.mesh.shape.kind).toBe("data");
    expect(request("").source.kind).toBe("none");
    expect(diagnosticsOf(() => lower({ domain: "" }))[0].code).toBe("missing-domain");
  });

  test.each([
    ["domain disk(radius = 0)", "bad-domain", "0"],
    ["domain disk(r = 1)", "bad-domain", "r"],
    ["domain box([0, 1], [0, 1])", "bad-domain", "box([0, 1], [0, 1])"],
    ["domain rectangle([0, inf], [0, 1])", "wrong-type", "inf"],
    ["domain rectangle([0, x1], [0, 1])", "not-constant", "x1"],
    ["domain polygon([[0, 0], [1, 0]])", "bad-domain", "[[0, 0], [1, 0]]"],
    ["domain disk()\nmesh size = -1", "bad-mesh-setting", "-1"],
    ["domain disk()\nmesh refine = 0.5", "bad-mesh-setting", "0.5"],
    ["domain disk()\nmesh refine = 40", "too-many-nodes", "mesh refine = 40"],
    ["domain rectangle([0, 1], [0, 1])\nmesh cells = 0", "bad-mesh-setting", "0"],
    ["domain rectangle([0, 1], [0, 1])\nmesh cells = 1e12", "too-many-nodes", "mesh cells = 1e12"],
    ["domain rectangle([0, 1], [0, 1])\nmesh cells = [1, 2, 3]", "wrong-type", "[1, 2, 3]"],
    ["domain rectangle([0, 1], [0, 1])\nmesh cells = 4, size = 0.1", "bad-mesh-setting", "0.1"],
  ])("%j is refused", (domain, code, text) => expect(faults(problem({ domain }))).toEqual([[code, text]]));
});

describe("parts", () => {
  const mesh = {
    dimension: 2,
    groups: [
      { name: "core", tag: 1, of: "cells" },
      { name: "wall", tag: 1, of: "facets" },
      { name: "both", tag: 2, of: "cells" },
      { name: "both", tag: 3, of: "facets" },
      { name: null, tag: 7, of: "facets" },
      { name: "wall", tag: 8, of: "facets" },
    ],
  };
  const domain = 'domain file("part.msh")';
  const onMesh = (lines) => lower({ domain, ...lines }, {}, mesh);
  const groupsOf = ({ assembly }, part) =>
    [...mesh.groups.keys()].filter((group) => at(assembly, { on: "facets", groups: [group] }).holds(part));
  const observed = (part) => {
    const lowered = onMesh({ cost: `minimize norm(y, ${part})^2 + norm(u)^2` });
    return groupsOf(lowered, lowered.target.part);
  };

  test("a group is of the kind that its place needs", () => {
    const lowered = onMesh({ conditions: 'y = 0 on group(1) or "both"', more: 'region r = group(1) or "both"' });
    expect(groupsOf(lowered, lowered.assembly.dirichlet[0].part)).toEqual([1, 3]);
    expect(groupsOf(lowered, lowered.regions[0].part)).toEqual([0, 2]);
  });

  test("a control's group is of facets if a condition uses the control", () => {
    const control = 'control u on "both"';
    const inside = onMesh({ control });
    const outside = onMesh({ control, equation: "-laplace(y) + y = 0", conditions: 'flux(y) = u on "both"' });
    expect(groupsOf(inside, inside.assembly.control.part)).toEqual([2]);
    expect(groupsOf(outside, outside.assembly.control.part)).toEqual([3]);
  });

  test("an observation takes the only kind that there is, and all groups of that name", () => {
    expect(observed('"wall"')).toEqual([1, 5]);
    expect(observed('"core"')).toEqual([0]);
    expect(observed('"both" or group(7)')).toEqual([3, 4]);
  });

  test.each([
    [{ cost: "minimize norm(y, group(1))^2 + norm(u)^2" }, "ambiguous-part", "group(1)"],
    [{ conditions: 'y = 0 on "core"' }, "wrong-part-kind", '"core"'],
    [{ conditions: "y = 0 on left" }, "unknown-part", "left"],
    [{ more: "region r = group(9)" }, "unknown-part", "group(9)"],
    [{ more: "let f = x3" }, "no-third-coordinate", "x3"],
  ])("%j passes without the mesh, and is refused with it", (lines, code, text) => {
    const source = problem({ domain, ...lines });
    const checked = checkProblem(source);
    expect(faults(source, () => checked.lower({}, mesh))).toEqual([[code, text]]);
  });

  test("an unknown part lists those that exist", () => {
    const [{ hint }] = diagnosticsOf(() => onMesh({ conditions: 'y = 0 on "Wall"', more: "region r = x1 < 1" }));
    expect(hint).toBe('did you mean "wall"? the parts are r, boundary, "core", "wall", "both" and group(7)');
  });

  test("parts and conditions combine with and, or and not", () => {
    const more = "boundary b = left and x2 > 0.5 or top\nregion west = x1 < 0.5\nregion east = not west";
    const { assembly, regions } = lower({ conditions: "y = 0 on b", more });
    const isInB = (side, x2) =>
      at(assembly, { on: "facets", groups: [side], x: [0, x2] }).holds(assembly.dirichlet[0].part);
    expect([isInB(0, 0.7), isInB(0, 0.2), isInB(1, 0.7), isInB(3, 0.2)]).toEqual([true, false, false, true]);
    expect(regions.map(({ part }) => at(assembly, { x: [0.8, 0] }).holds(part))).toEqual([false, true]);
  });

  test("a number named like a side does not hide the side", () => {
    const { assembly } = lower({ conditions: "y = top on top", more: "param top = 9" });
    expect(at(assembly, { on: "facets", groups: [3] }).dirichlet).toEqual([9]);
  });

  test.each([
    ["input f\nregion r = f > 0", "misplaced-dependence", "f"],
    ["region r = response(1) > 0", "misplaced-dependence", "response(1)"],
    ["region r = left", "wrong-part-kind", "left"],
    ["region r = x1 - 0.5", "wrong-type", "x1 - 0.5"],
    ["boundary b = front", "unknown-part", "front"],
    ["region r = x1 < 1\nlet k = if r then 1 else 2", "wrong-type", "r"],
  ])("%j is refused", (more, code, text) => expect(faults(problem({ more }))).toEqual([[code, text]]));
});
