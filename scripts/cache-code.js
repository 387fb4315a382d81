// Runs the bundled command line with this script's arguments, and then saves the code that V8 compiled for it.
import { renameSync, writeFileSync } from "node:fs";
import { codeCache, script } from "../dist/cli.js";

process.on("exit", () => {
  const draft = `${codeCache}.${process.pid}`;
  writeFileSync(draft, script.createCachedData());
  renameSync(draft, codeCache);
});
