// What `ocpc run --ranks` writes.
import { describe, expect, it } from "vitest";
import { pythonWith, readGrids, scratch } from "../cli/support.js";
import { expectSameField } from "./support.js";

const HEATING = `domain rectangle([0, 1], [0, 1])
mesh cells = 6
time [0, 1], steps = 2
region heater = x1 < 0.5
state y
control u on heater in [0, 9]
control P uniform in [0, 1]
minimize norm(y - 1 - x2)^2 + 1e-2 * (norm(u)^2 + P^2)
subject to
  dt(y) - laplace(y) = u + P
  initial(y) = 0
  y <= 1.4`;

const TOO_SMALL = ["--limit", "totalMemoryBytes=1000"];
const outs = (...names) => names.flatMap((name) => ["--out", name]);
const inPieces = (stem) => [`${stem}.pvtu`, `${stem}_part0.vtu`, `${stem}_part1.vtu`];
const python = pythonWith("meshio", "vtkmodules");

/** Each cell by its nodes in the whole mesh, with its data. */
function cellsOf({ cells, cellData }, nodeOf) {
  return cellData.heater.map((inside, k) => [...cells.slice(3 * k, 3 * k + 3).map(nodeOf), inside].join()).sort();
}

describe("ocpc run --ranks", () => {
  it.skipIf(!python)("writes pieces in which VTK finds the gathered file (needs VTK and meshio)", () => {
    const { ocpc, path } = scratch({ "p.ocp": HEATING });
    const run = ocpc(["run", "p.ocp", "--ranks", "4", "--quiet", ...outs("end.pvtu", "run.pvd", "end.vtu")]);
    expect(run).toMatchObject({ status: 0, stderr: "" });
    ocpc(["run", "p.ocp", ...outs("one.pvd")]);
    const names = ["end.pvtu", "end.vtu", "run_0001.pvtu", "one_0001.vtu"];
    const [pieces, whole, middle, middleOnOne] = readGrids(python, names.map(path)).map(({ vtk }) => vtk);
    const { node, ...fields } = pieces.pointData;
    expect(Object.keys(fields)).toEqual(Object.keys(whole.pointData));
    for (const name in fields) expect(fields[name]).toEqual(node.map((id) => whole.pointData[name][id]));
    expect(pieces.points).toEqual(node.flatMap((id) => whole.points.slice(3 * id, 3 * id + 3)));
    expect(cellsOf(pieces, (k) => node[k])).toEqual(cellsOf(whole, (k) => k));
    expect(pieces.fieldData).toEqual(whole.fieldData);
    expectSameField(
      middle.pointData.y,
      node.map((id) => middleOnOne.pointData.y[id]),
    );
    expect(middle.fieldData.TimeValue).toEqual([0.5]);
  });

  it("writes pieces in place of what is too large to gather, under a launcher", () => {
    const { ocpc, list, read } = scratch({ "p.ocp": HEATING });
    const launcher = ["--launcher", "mpiexec --allow-run-as-root --oversubscribe -n '2'"];
    const run = ocpc(["run", "p.ocp", ...launcher, "--json", ...TOO_SMALL, ...outs("a.vtu", "b.pvd", "c.signals.csv")]);
    expect(JSON.parse(run.stdout)).toMatchObject({
      status: "converged",
      outputs: ["a.pvtu", "b.pvd", "c.signals.csv"],
      notices: [{ code: "written-in-pieces" }, { code: "written-in-pieces" }],
    });
    const series = ["b_0000", "b_0001", "b_0002"].flatMap(inPieces);
    expect(list()).toEqual([...inPieces("a"), "b.pvd", ...series, "c.signals.csv", "p.ocp"]);
    expect(read("c.signals.csv")).toMatch(/^t,P\n0.5,.+\n1,.+\n$/);
  });

  it("refuses a picture of what is too large to gather, before it solves", () => {
    const { ocpc, list } = scratch({ "p.ocp": HEATING });
    const run = ocpc(["run", "p.ocp", "--ranks", "2", "--verbose", ...TOO_SMALL, ...outs("a.pvtu", "a.png")]);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/^p.ocp: error\[too-large-to-gather\]/) });
    expect(list()).toEqual(["p.ocp"]);
  });
});
