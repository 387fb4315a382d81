// What `ocpc run` prints of uniform controls, constraints, reports and time.
import { describe, expect, it } from "vitest";
import { scratch } from "./support.js";

/** The state equals the source everywhere. */
const rod = (head, source, constraints = "") =>
  `domain interval([0, 1])\nmesh cells = 4\nstate y\n${head}\nsubject to\n-laplace(y) + y = ${source}\n${constraints}`;

const run = (source, ...flags) => scratch({ "p.ocp": source }).ocpc(["run", "p.ocp", ...flags]);

describe("the summary", () => {
  // The cost is (P − 5)², so at P = 2 a unit more saves 6.
  const capped = rod("control P uniform\nminimize norm(y - 5)^2\nreport twice = 2 * mean(y)", "P", "P <= 2\ny >= -1");

  it("gives uniform controls, constraints and reports, and no line for a field control", () => {
    const { status, stdout } = run(capped);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^p\.ocp: converged in /);
    expect(stdout).toMatch(
      /control +P = 2\n +constraint +P <= 2 binds, with shadow price 6\n +y >= -1 does not bind\n +report +twice = 4\n/,
    );
    expect(stdout).not.toMatch(/NaN|integral/);
  });

  it("gives the same in the JSON", () => {
    expect(JSON.parse(run(capped, "--json").stdout)).toMatchObject({
      controls: { P: 2 },
      constraints: [
        { text: "P <= 2", active: true, violation: 0, multiplier: expect.closeTo(6, 5) },
        { text: "y >= -1", active: false, multiplier: 0 },
      ],
      reports: { twice: expect.closeTo(4, 7) },
      times: [],
      fieldControls: [],
      controlIntegral: null,
    });
  });

  it("says where a bound on the state binds, and gives each field control", () => {
    const head = "control u in [1, 1]\ncontrol v on x1 < 0.5 in [0, 0]\ncontrol P uniform\nmaximize P";
    const { stdout } = run(rod(head, "u + v + P", "y <= 3 + abs(x1 - 0.25)"));
    expect(stdout).toMatch(/u is 1, with integral 1\n.*\n +v is 0, with integral 0\n +P = 2\n/);
    expect(stdout).toContain("binds at (0.25), with shadow price 1\n");
    expect(stdout).toMatch(/maximised +2/);
  });

  it("calls the optimum of a problem that is not convex local", () => {
    expect(run(rod("control P uniform in [0, 3]\nmaximize sin(mean(y))", "P")).stdout).toContain(
      "converged to a local maximum in",
    );
  });

  it("ends an infeasible problem with status 1, the miss and no shadow price", () => {
    const { status, stdout, stderr } = run(rod("control P uniform in [0, 1]\nminimize P", "P", "mean(y) >= 3"));
    expect(status).toBe(1);
    expect(stdout).toMatch(/^p\.ocp: infeasible[^]*mean\(y\) >= 3 is missed by 2\n/);
    expect(stderr).toMatch(/error\[infeasible\].*mean\(y\) >= 3 is missed by 2[^]*loosen/);
  });

  it("does not send a problem that only one method takes to another", () => {
    const { status, stderr } = run(rod("control P uniform\nminimize mean(y)", "P"));
    expect(status).toBe(1);
    expect(stderr).toMatch(/unbounded[^]*minimize or maximize/);
  });

  it("stays short with many controls and constraints, and keeps the one that binds", () => {
    const names = Array.from({ length: 200 }, (_, k) => `P${k}`);
    const head = `control ${names.join(", ")} uniform\nminimize ${names.map((name) => `(${name} - 1)^2`).join(" + ")}`;
    const limits = names.slice(0, 40).map((name, k) => `${name} <= ${k === 39 ? 0 : 2}`);
    const { stdout } = run(rod(head, names.join(" + "), limits.join("\n")));
    expect(stdout.split("\n").length).toBeLessThan(55);
    expect(stdout).toContain("P39 <= 0 binds, with shadow price 2\n");
    const shown = stdout.match(/P\d+ = /g).length;
    expect(stdout).toContain(`and ${200 - shown} more, which --json gives`);
  });

  it("gives a signal in a line, and a steady control's integral over space alone", () => {
    const head = "time [0, 2], steps = 200\ncontrol P uniform\ncontrol w steady in [3, 3]\nminimize (P - t)^2";
    const source = rod(head, "P - dt(y)", "initial(y) = w");
    const { stdout } = run(source);
    expect(stdout).toMatch(/w is 3, with integral 3\n.*\n +P is 0.01 to 2, first 0.01 and last 2\n/);
    expect(stdout).toMatch(/time +0 to 2 in 200 steps of 0.01\n/);
    const json = run(source, "--json").stdout;
    expect(json.split("\n").length).toBeLessThan(150);
    const { times, controls } = JSON.parse(json);
    expect(controls.P).toEqual(times.slice(1).map((time) => expect.closeTo(time, 6)));
  });
});
