// The data files of a problem in time.
import { mkdirSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { writeOutputs } from "../../src/cli/output-files.js";
import { solve } from "../../src/index.js";
import { csvChunks, signalChunks } from "../../src/output/csv.js";
import { pvdSeries } from "../../src/output/pvd.js";
import { pvtuSeries } from "../../src/output/pvtu.js";
import { layoutOf, vtuChunks } from "../../src/output/vtu.js";
import { CONSTANT, INTERRUPTED, pythonWith, readGrids, scratch } from "./support.js";

const ROD = `domain interval([0, 1])
mesh cells = 4
time [1, 2], steps = 3
state y
control u in [0, 1]
control w steady in [0, 0.2]
control P uniform
minimize norm(y - 3)^2 + 0.1 * (norm(u)^2 + norm(w)^2 + P^2)
report heat = integral(y)
report spent = total(P)
subject to
  dt(y) - laplace(y) = u + P * x1
  initial(y) = w
  total(P) <= 100
  y <= 1`;

const result = await solve(ROD, { fields: "all" });
const rowsOf = (chunks) => parse([...chunks].join(""), { columns: true, cast: true });
const members = (count) => Array.from({ length: count }, (_, k) => `run_000${k}.vtu`);

describe("a table", () => {
  it("has each field at each instant, and multipliers that add up to the shadow price", () => {
    const rows = rowsOf(csvChunks(result));
    expect(Object.keys(rows[0]).join()).toBe("t,x1,y,u,w,adjoint,active,contact_2,multiplier_2");
    expect(rows.map(({ t }) => t)).toEqual(result.times.flatMap((time) => Array(5).fill(time)));
    for (const name of ["y", "u", "w"])
      expect(rows.map((row) => row[name])).toEqual(result.fields[name].flatMap((frame) => [...frame]));
    const touching = rows.filter((row) => row.contact_2 === 1);
    expect(touching.length).toBeGreaterThan(0);
    expect(touching.map(({ y }) => y)).toEqual(Array(result.constraints[1].count).fill(expect.closeTo(1, 6)));
    expect(rows.reduce((sum, row) => sum + row.multiplier_2, 0)).toBeCloseTo(result.constraints[1].multiplier, 12);
  });

  it("of the signals has a row a step, or one row if nothing changes", () => {
    const { times, controls, reports } = result;
    expect(rowsOf(signalChunks(result))).toEqual(
      times.slice(1).map((t, step) => ({ t, P: controls.P[step], heat: reports.heat[step] })),
    );
    expect(rowsOf(signalChunks({ ...result, controls: { k: 2 }, reports: { r: 3 } }))).toEqual([{ k: 2, r: 3 }]);
  });

  it("of the signals is asked for by its name, which a problem without any may still give to its nodes' table", () => {
    const { ocpc, read } = scratch({ "p.ocp": ROD, "old.ocp": CONSTANT });
    ocpc(["run", "p.ocp", "--out", "signals.csv", "--out", "a.signals.csv", "--out", "mysignals.csv"]);
    ocpc(["run", "old.ocp", "--out", "b.signals.csv"]);
    expect(["signals", "a.signals", "mysignals", "b.signals"].map((name) => read(`${name}.csv`).slice(0, 5))).toEqual([
      "t,P,h",
      "t,P,h",
      "t,x1,",
      "x1,x2",
    ]);
  });
});

describe("a series", () => {
  const python = pythonWith("meshio", "vtkmodules");
  const write = (path, render = (instant) => vtuChunks(result, instant)) =>
    writeOutputs([{ path, format: null }], () => pvdSeries(result, path, render));

  it.skipIf(!python)("gives meshio and VTK each instant, and a plain .vtu or .pvtu the last (needs both)", () => {
    const { ocpc, path, read } = scratch({ "p.ocp": ROD });
    expect(ocpc(["run", "p.ocp", "--out", "run.pvd", "--out", "end.vtu", "--out", "end.pvtu"]).status).toBe(0);
    const listed = [...read("run.pvd").matchAll(/timestep="(.*?)".* file="(.*?)"/g)];
    expect(listed.map(([, time, name]) => [Number(time), name])).toEqual(
      result.times.map((t, k) => [t, members(4)[k]]),
    );
    expect(read("end.vtu")).toBe(read("run_0003.vtu"));
    const [inPieces, ...grids] = readGrids(python, ["end.pvtu", ...members(4)].map(path));
    expect(inPieces.vtk).toEqual(grids[3].vtk);
    grids.forEach(({ meshio, vtk }, k) => {
      expect(meshio).toEqual(vtk);
      expect(vtk.pointData).toMatchObject({ y: [...result.fields.y[k]], u: [...result.fields.u[k]] });
      expect(vtk.fieldData).toEqual({
        P: [result.controls.P[Math.max(0, k - 1)]],
        heat: [result.reports.heat[k - 1] ?? null],
        spent: [result.reports.spent],
        constraint_active: [0, 1],
        constraint_violation: result.constraints.map(({ violation }) => violation),
        constraint_multiplier: result.constraints.map(({ multiplier }) => multiplier),
        TimeValue: [result.times[k]],
      });
    });
  });

  it("removes the end of a longer one, and no other file", async () => {
    const old = {
      "run.pvd": 'file="run_0004.vtu" file="mine.vtu"',
      "run_0004.vtu": "",
      "run_0005.vtu": "",
      "mine.vtu": "",
    };
    const { path, list } = scratch(old);
    expect((await write(path("run.pvd"))).failures).toEqual([]);
    expect(list()).toEqual(["mine.vtu", "run.pvd", ...members(4), "run_0005.vtu"]);
  });

  it("in pieces moves them into place, and removes those of an old one with more pieces or steps", async () => {
    const { path, list, read } = scratch({ "run_0000_part7.vtu": "mine" });
    const inPieces = (solved, ranks) => {
      const stage = (instant, rank) => {
        writeFileSync(path(`${instant}-${rank}`), `${rank} of ${ranks.length} at ${instant}`);
        return { staged: path(`${instant}-${rank}`) };
      };
      const source = (instants) => ({
        layout: layoutOf(solved),
        files: instants.map((instant) => ranks.map((rank) => stage(instant, rank))),
      });
      return writeOutputs([{ path: path("run.pvd") }], () => pvtuSeries(solved, path("run.pvd"), source));
    };
    await inPieces(result, [0, 1, 2]);
    expect((await inPieces({ ...result, times: [1, 2] }, [0, 1])).failures).toEqual([]);
    const filesOf = (stem) => [`${stem}.pvtu`, `${stem}_part0.vtu`, `${stem}_part1.vtu`];
    expect(list()).toEqual(["run.pvd", ...filesOf("run_0000"), "run_0000_part7.vtu", ...filesOf("run_0001")]);
    expect(read("run_0001_part0.vtu")).toBe("0 of 2 at 1");
  });

  it.each(["written", "renamed"])("leaves the old one if a file cannot be %s", async (stage) => {
    const { path, list, read } = scratch({ "run.pvd": "old", "run_0000.vtu": "old" });
    mkdirSync(path("run_0002.vtu"));
    const { failures } = await write(path("run.pvd"), function* (instant) {
      yield "new";
      if (stage === "written" && instant === 1) throw Object.assign(new Error("full"), { code: "ENOSPC" });
    });
    expect(failures.map(({ code }) => code)).toEqual(["unwritable-output"]);
    expect(list()).toEqual(["run.pvd", "run_0000.vtu", "run_0002.vtu"]);
    expect([read("run.pvd"), read("run_0000.vtu")]).toEqual(["old", "old"]);
  });

  it("leaves the old one after Ctrl-C", () => {
    const { ocpc, list, read } = scratch({ "p.ocp": ROD.replace("steps = 3", "steps = 40"), "run_0000.vtu": "old" });
    const NODE_OPTIONS = `--import ${new URL("interrupt-when-writing.js", import.meta.url)}`;
    expect(ocpc(["run", "p.ocp", "--out", "run.pvd"], { NODE_OPTIONS })).toMatchObject(INTERRUPTED);
    expect([list(), read("run_0000.vtu")]).toEqual([["p.ocp", "run_0000.vtu"], "old"]);
  });

  it("is refused before the solve if it would replace the problem's mesh", () => {
    const { ocpc, path } = scratch({
      "p.ocp": ROD.replace("interval([0, 1])\nmesh cells = 4", 'file("run_0002.vtu")'),
    });
    writeFileSync(path("run_0002.vtu"), [...vtuChunks(result)].join(""));
    expect(ocpc(["run", "p.ocp", "--out", "run.pvd"]).stderr).toMatch(/output-is-input.*run_0002/);
  });
});
