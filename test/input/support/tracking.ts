// Solves that track a file of samples. The target at the mesh's nodes shows what the addon interpolates.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { solve } from "../../../src/index.js";
import { chunks } from "./measure.js";

const baseDir = mkdtempSync(join(tmpdir(), "ocpc-samples-"));
afterAll(() => rmSync(baseDir, { recursive: true }));

export const CUBE = "box([0, 1], [0, 1], [0, 1])";
export const SQUARE = "rectangle([0, 1], [0, 1])";
export const codes = ({ notices }) => notices.map(({ code }) => code);
export const csv = (rows) => `${rows[0].length === 3 ? "x,y,T" : "x,y,z,T"}\n${rows.join("\n")}\n`;
export const problem = (domain, cells, target, part = "") => `
  domain ${domain}
  mesh cells = ${cells}
  state y
  control u in [-3, 3]
  minimize norm(y - (${target})${part && `, ${part}`})^2 + 1e-2 * norm(u)^2
  subject to
    -laplace(y) + y = u`;

export function track(content, domain = SQUARE, cells = 16, { call = '"T"', part = "", threads = 2 } = {}) {
  writeFileSync(join(baseDir, "data.csv"), content);
  return solve(problem(domain, cells, `samples("data.csv", ${call})`, part), { baseDir, fields: "all", threads });
}

export function largestError({ mesh, details }, expected) {
  const nodes = chunks(mesh.points, mesh.dimension);
  return Math.max(...nodes.map((point, node) => Math.abs(details.target[node] - expected(...point))));
}
