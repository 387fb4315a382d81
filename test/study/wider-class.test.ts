// Studies of problems with several controls, constraints and time.
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { CONSTANT, scratch } from "../cli/support.js";

function study(source, ...flags) {
  const { ocpc, read } = scratch({ "p.ocp": source });
  const { status, stdout, stderr } = ocpc(["study", "p.ocp", "--json", ...flags]);
  return { status, stderr, read, ...(stdout && JSON.parse(stdout)) };
}

/** Nothing varies in space, so all the error is in time. */
const cooling = (scheme) => `
domain interval([0, 1])
mesh cells = 2
time [0, 1], steps = 8, scheme = "${scheme}"
state y
control P uniform
minimize norm(y - sin(3*t))^2 + 0.5 * P^2
subject to
  dt(y) - laplace(y) + y^3 = P + cos(t)
  initial(y) = 0
`;

describe("ocpc study", () => {
  it("measures the state and every control, fields and numbers alike", () => {
    const source = `
      domain interval([0, 1])
      mesh cells = 16
      region west = x1 < 0.5
      state y
      control P uniform
      control u on west
      control g on right
      minimize norm(y - 2*x1)^2 + 1e-2 * (norm(u)^2 + norm(g)^2 + P^2)
      subject to
        -laplace(y) + y^3 = u + P*x1
        y = 0 on left
        flux(y) = g on right
        integral(y) <= 0.5`;
    const { status, measured, rows, read } = study(source, "--levels", "6", "--out", "s.csv", "--out", "s.html");
    expect(status).toBe(0);
    expect(measured.map(({ name }) => name)).toEqual(["u", "y", "P", "g"]);
    const { errors, controls, constraints, objectiveOrder, error, stateError } = rows[1];
    for (const name of ["u", "y", "P", "g"]) expect(errors[name].order).toBeCloseTo(2, 1);
    expect(objectiveOrder).toBeCloseTo(2, 1);
    expect(errors.P.error).toBeCloseTo(Math.abs(controls.P - rows[5].controls.P), 14);
    expect([error, stateError, constraints[0].active]).toEqual([errors.u.error, errors.y.error, true]);
    expect(parse(read("s.csv"), { columns: true })[1].error_g).toBe(String(errors.g.error));
    expect(String(read("s.html"))).toContain("Error of P");
  });

  it.each([
    ["implicit-euler", 1],
    ["crank-nicolson", 2],
  ])("finds that %s has the order %d in time", (scheme, order) => {
    const { rows } = study(cooling(scheme), "--in", "time", "--refine-time", "1");
    expect(rows.map(({ nodes, steps }) => [nodes, steps])).toEqual([16, 32, 64, 128].map((steps) => [3, steps]));
    for (const key of ["order", "stateOrder", "objectiveOrder"])
      expect(Math.abs(rows[2][key] - order)).toBeLessThan(0.1);
  });

  it("refines in space and time unless told otherwise", () => {
    const sizes = (...flags) =>
      study(cooling("implicit-euler"), "--levels", "2", ...flags).rows.map(({ nodes, steps }) => `${nodes}×${steps}`);
    expect(sizes()).toEqual(["3×8", "5×16"]);
    expect(sizes("--in", "space")).toEqual(["3×8", "5×8"]);
  });

  it("marks a method of the paper that cannot take the problem", () => {
    const { rows } = study(CONSTANT.replace("+ y =", "+ y^3 + y ="), "--levels", "2", "--methods", "pdas,auto");
    expect(rows.map(({ status }) => status)).toEqual(["refused", "converged", "converged"]);
  });

  it("refuses to refine a steady problem in time", () => {
    expect(study(CONSTANT, "--in", "time")).toMatchObject({ status: 2, stderr: expect.stringMatching(/not in time/) });
  });
});
