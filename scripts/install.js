// Fits an installed package to its machine: compiles the addon if the prebuilt one does not load, and caches the
// command line's code. A checkout is built by prepare.js.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function loads(path) {
  try {
    process.dlopen({ exports: {} }, at(path));
    return true;
  } catch {
    return false;
  }
}

const addons = ["build/Release/ocpc.node", `prebuilds/${process.platform}-${process.arch}/ocpc.node`];
if (!existsSync(at("src"))) {
  if (!addons.some(loads)) {
    process.exitCode = spawnSync(process.execPath, [at("dist/cli.js"), "build"], { stdio: "inherit" }).status ?? 1;
  }
  // The cache only saves time, so a failure here is none of the install's.
  spawnSync(process.execPath, [at("scripts/cache-code.js")], { stdio: "ignore" });
}
