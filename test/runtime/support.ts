import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { compile, OcpError } from "../../src/index.js";
import { packageRoot } from "../../src/runtime/package.js";

export function problemText({
  domain = "domain rectangle([0, 1], [0, 1])",
  mesh = "mesh cells = n",
  target = "let target = sin(2*pi*x1) * sin(pi*x2) * exp(x1) / 4",
  control = "control u in [-4, 3]",
  fixed = "boundary",
} = {}) {
  return `param n = 16
param alpha = 1e-3
${domain}
${mesh}
${target}
state y
${control}
minimize 1/2 * norm(y - target)^2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u
  y = 0 on ${fixed}
`;
}

/** The lines of `problemText` on which its statements stand. */
export const LINE = { domain: 3, mesh: 4, target: 5 };

export const plain = problemText();
export const withInput = problemText({ target: "input target" });
export const wave = (x1, x2) => (Math.sin(2 * Math.PI * x1) * Math.sin(Math.PI * x2) * Math.exp(x1)) / 4;

/** Options under which a solve runs until it is stopped: each step of ADMM is too short to get anywhere. */
export const endless = { solver: { method: "ihadmm", sigma: 1e3, max_iterations: 1e9 } };

export function atNodes({ dimension, points, nodes }, f) {
  return Float64Array.from({ length: nodes }, (_, i) => f(...points.subarray(dimension * i, dimension * (i + 1))));
}

export function distance(a, b) {
  expect(a.length).toBe(b.length);
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** The first diagnostic of the OcpError with which a promise rejects. */
export async function refusal(promise) {
  const error = await promise.then(
    () => expect.unreachable("nothing was refused"),
    (reason) => reason,
  );
  if (!(error instanceof OcpError)) throw error;
  return error.diagnostics[0];
}

export async function prepared(source, options = {}) {
  const solver = await compile(source).prepare(options);
  onTestFinished(() => solver.close());
  return solver;
}

/** Starts an endless solve with `start(options)`, and waits for its first iteration. */
export async function underWay(start) {
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  let outcome;
  await new Promise((onProgress, reject) => {
    outcome = refusal(start({ ...endless, signal: controller.signal, onProgress }));
    outcome.then((early) => reject(new Error(early.message)), reject);
  });
  return { outcome, abort: () => controller.abort() };
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "ocpc-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a module in a process of its own, where "ocpc" is the built package. */
export function runModule(code, { env = {}, flags = [], prefix = [] } = {}) {
  const [command, ...args] = [...prefix, process.execPath, ...flags, "--input-type=module", "--eval", code];
  return new Promise((resolve) => {
    const options = { cwd: packageRoot, env: { ...process.env, ...env }, timeout: 100_000, killSignal: "SIGKILL" };
    execFile(command, args, options, (error, stdout, stderr) => {
      resolve({ status: error ? (error.signal ?? error.code) : 0, stdout, stderr });
    });
  });
}

/** The unit square in n × n squares of two triangles, as a caller would pass it. */
export function squareMesh(n) {
  const node = (i, j) => j * (n + 1) + i;
  const [points, cells] = [[], []];
  for (let j = 0; j <= n; j++) for (let i = 0; i <= n; i++) points.push(i / n, j / n);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      cells.push(node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j), node(i + 1, j + 1), node(i, j + 1));
    }
  }
  return { dimension: 2, points: Float64Array.from(points), cells: Int32Array.from(cells) };
}

/** The same as a Gmsh file, with all its cells in the group 7. */
export function squareMeshFile(n) {
  const { points, cells } = squareMesh(n);
  const lines = (count, line) => [count, ...Array.from({ length: count }, (_, i) => `${i + 1} ${line(i)}`)].join("\n");
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n${lines(points.length / 2, (i) => `${points[2 * i]} ${points[2 * i + 1]} 0`)}\n$EndNodes
$Elements\n${lines(cells.length / 3, (i) => `2 2 7 1 ${cells[3 * i] + 1} ${cells[3 * i + 1] + 1} ${cells[3 * i + 2] + 1}`)}
$EndElements\n`;
}
