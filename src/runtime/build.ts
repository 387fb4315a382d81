// Compiling the addon from its sources.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { failure } from "../diagnostics/catalogue.js";
import { builtAddonPath, builtMpiAddonPath, packageRoot } from "./package.js";
import { buildTools, platformName } from "./platform.js";
import { resources, type Resources } from "./resources.js";

const BYTES_PER_COMPILER = 2 ** 30;

export function compilerJobs({ cores, memoryBytes }: Resources): number {
  return Math.max(1, Math.min(cores, Math.floor(memoryBytes / BYTES_PER_COMPILER)));
}

/** Builds what is out of date, with the compiler's output on standard error. Gives the path of the addon. */
export async function buildAddon(mpi = false): Promise<string> {
  const addon = mpi ? builtMpiAddonPath : builtAddonPath;
  const folder = dirname(dirname(addon));
  // cmake-js takes a cache for a finished configuration, though a failed one leaves a cache too.
  if (!existsSync(join(folder, "cmake_install.cmake"))) {
    rmSync(join(folder, "CMakeCache.txt"), { force: true });
  }
  const jobs = compilerJobs(resources());
  const cmakeJs = createRequire(import.meta.url).resolve("cmake-js/bin/cmake-js");
  const flags = [
    "--parallel",
    String(jobs),
    "--log-level",
    "warn",
    ...(mpi ? ["--out", folder, "--CDOCPC_MPI=ON"] : []),
  ];
  const child = spawn(process.execPath, [cmakeJs, "build", ...flags], {
    cwd: packageRoot,
    stdio: ["ignore", 2, 2],
  });
  const [status] = (await once(child, "close").catch(() => [null])) as [number | null];
  if (status !== 0 || !existsSync(addon))
    throw failure("build-failed", { folder, mpi, tools: buildTools(platformName()) });
  return addon;
}
