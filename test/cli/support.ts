// Running the built command line in a scratch folder. `npm test` builds it first.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
export const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

export const plainEnvironment = { ...process.env, NO_COLOR: "", FORCE_COLOR: "" };

export const onWindows = process.platform === "win32";

/** How a process ends after Ctrl-C. */
export const INTERRUPTED = onWindows ? { status: 0xc000013a } : { signal: "SIGINT" };

/** A folder that holds `files` and lasts as long as the test. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "ocpc-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return {
    folder,
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    list: () => readdirSync(folder).sort(),
    ocpc: (args, env = {}) =>
      spawnSync(process.execPath, [cli, ...args], {
        cwd: folder,
        encoding: "utf8",
        env: { ...plainEnvironment, ...env },
      }),
    start: (args) => spawn(process.execPath, [cli, ...args], { cwd: folder, env: plainEnvironment }),
  };
}

export function exitOf(child) {
  return new Promise((resolve) => child.on("close", (status, signal) => resolve({ status, signal })));
}

/** A Python that has these modules, if there is one. */
export function pythonWith(...modules) {
  const probe = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ${JSON.stringify(modules)})))`;
  return ["/usr/bin/python3", "python3"].find((python) => spawnSync(python, ["-c", probe]).status === 0);
}

/** What meshio and VTK read from each file. */
export function readGrids(python, paths) {
  const script = fileURLToPath(new URL("../output/read-vtu.py", import.meta.url));
  return JSON.parse(execFileSync(python, [script, ...paths], { encoding: "utf8" }));
}

/** Its solution is u = 1 and y = 1 on any mesh, where the cost is 1/2 + 1/2. */
export const CONSTANT = `param goal = 2
param n = 4
domain rectangle([0, 1], [0, 1])
mesh cells = n
state y
control u in [0, 10]
minimize 1/2 * norm(y - goal)^2 + 1/2 * norm(u)^2
subject to
  -laplace(y) + y = u
`;
