// Saves the code that V8 compiles for the bundled command line, for this runtime alone.
import { renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// The cache holds the functions that have run, so it is taken after a solve.
process.argv.splice(2, Infinity, "run", fileURLToPath(new URL("../examples/square.ocp", import.meta.url)));
// With this set, the command runs from another bundle.
delete process.env.OCPC_DEBUG;
const { codeCache, runtimeStamp, script } = await import("../dist/cli.js");

process.on("exit", () => {
  const draft = `${codeCache}.${process.pid}`;
  writeFileSync(draft, Buffer.concat([runtimeStamp(), script.createCachedData()]));
  renameSync(draft, codeCache);
});
