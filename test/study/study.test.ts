import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { CONSTANT, example, scratch } from "../cli/support.js";

const square = readFileSync(example("square.ocp"), "utf8");

function study(source, ...flags) {
  const { status, stdout, stderr } = scratch({ "p.ocp": source }).ocpc(["study", "p.ocp", "--json", ...flags]);
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

describe("ocpc study", () => {
  it("measures against the exact control", () => {
    const { status, reference, rows } = study(square, "--set", "n=16", "--levels", "3");
    expect({ status, reference }).toEqual({ status: 0, reference: { kind: "exact" } });
    expect(rows.map(({ unknowns }) => unknowns.state)).toEqual([15 ** 2, 31 ** 2, 63 ** 2]);
    // From an independent model with direct solves.
    const errors = [1.614e-2, 6.024e-3, 1.936e-3];
    rows.forEach(({ error }, i) => expect(error / errors[i]).toBeCloseTo(1, 2));
    expect(rows.map(({ order }) => order)).toEqual([
      null,
      ...[1, 2].map((i) => expect.closeTo(Math.log2(errors[i - 1] / errors[i]), 2)),
    ]);
  });

  it("comes near the same errors against the finest mesh", () => {
    const { reference, rows } = study(square.replace(/^exact.*/m, ""), "--set", "n=16", "--levels", "4");
    expect(reference).toEqual({ kind: "finest", level: 3, method: "auto" });
    // The finest control is itself 7.3e-4 from the exact one, and the degree-2 rule misjudges a kink by a few percent.
    expect(Math.abs(rows[0].error - 1.614e-2)).toBeLessThan(7.3e-4 + 0.05 * 1.614e-2);
    expect(rows[3]).toMatchObject({ error: null, order: null });
  });

  it("loses nothing at the rim of a disk, where finer nodes lie outside the coarser mesh", () => {
    const disk = CONSTANT.replace(/domain.*\nmesh.*/, "domain disk()\nmesh size = 0.5");
    const { rows } = study(disk, "--levels", "3");
    expect(rows.map(({ error }) => error)).toEqual([expect.closeTo(0, 6), expect.closeTo(0, 6), null]);
  });

  it("marks a method that hits its limit, and goes on", () => {
    const flags = ["--set", "n=8", "--levels", "2", "--methods", "admm,pdas", "--solver", "max_iterations=12"];
    const { status, rows, reference } = study(square.replace(/^exact.*/m, ""), ...flags);
    expect(status).toBe(1);
    expect(rows.map((row) => row.status)).toEqual(["max-iterations", "max-iterations", "converged", "converged"]);
    expect(reference.method).toBe("pdas");
  });

  it("marks a method that refuses the problem, and a mesh past a limit", () => {
    const partlyObserved = `region half = x1 < 0.5\n${CONSTANT.replace("goal)", "goal, half)")}`;
    const flags = ["--levels", "4", "--methods", "pdas,ihadmm", "--solver", "pdas_solver=bpcg", "--limit", "nodes=100"];
    const { status, rows } = study(partlyObserved, ...flags);
    expect(status).toBe(1);
    expect(rows.map((row) => `${row.method} ${row.status}`)).toEqual([
      "pdas refused",
      "ihadmm converged",
      "ihadmm converged",
      "ihadmm failed",
    ]);
    expect(rows[0].reason).toContain("bpcg");
  });

  it.each([
    [["--methods", "pdas,ihadm"], /did you mean ihadmm/],
    [["--levels", "0"], /whole number/],
    [["--set", "m=1"], /unknown-param/],
    [["--out", "s.vtu"], /unknown-output-format/],
  ])("refuses %j", (flags, message) => {
    expect(study(CONSTANT, ...flags)).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  });

  it("gives the same figures in each format, with the iterations of each phase", () => {
    const { ocpc, read } = scratch();
    const files = ["s.json", "s.csv", "s.txt"].flatMap((name) => ["--out", name]);
    const flags = ["--set", "n=8", "--levels", "2", "--methods", "two-phase", "--format", "markdown", ...files];
    const { stdout } = ocpc(["study", example("square.ocp"), ...flags]);
    const { error, order, phases } = JSON.parse(read("s.json")).rows[1];
    const iterations = `${phases[0].iterations} + ${phases[1].iterations}`;
    expect(parse(read("s.csv"), { columns: true })[1]).toMatchObject({
      error: String(error),
      phase_iterations: iterations,
    });
    const cells = ["two-phase", "8.84e-2", "225", "289", error.toExponential(2), order.toFixed(2), iterations];
    expect(
      stdout
        .split("\n")[3]
        .split(/ *\| */)
        .slice(1, 8),
    ).toEqual(cells);
    expect(read("s.txt").split("\n")[2].split(/ {2,}/).slice(0, 7)).toEqual(cells);
  });
});
