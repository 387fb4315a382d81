// npm run bench -- [cases] [--runs n] [--peer-runs n] [--quick]: prints the figures of docs/performance.md as Markdown.
import { existsSync } from "node:fs";
import { Argument, Command } from "commander";
import { CASES } from "./cases.js";
import { wholeNumber } from "./harness/arguments.js";
import { inPackage } from "./harness/paths.js";
import { announce, Missing } from "./harness/process.js";
import { BenchRecord, type Settings } from "./harness/record.js";

const command = new Command("npm run bench --")
  .addArgument(new Argument("[cases...]", "the cases to run; all of them if none is named").choices(Object.keys(CASES)))
  .option("--runs <n>", "runs of ocpc and of each Poisson solve", wholeNumber, 3)
  .option("--peer-runs <n>", "runs of the peers that solve the control problem", wholeNumber, 1)
  .option("--quick", "use small meshes, to try the benchmark itself", false)
  .parse();

if (!existsSync(inPackage("dist"))) command.error("The benchmark times the built package: run `npm run build` first.");

const record = new BenchRecord(command.opts<Settings>());
for (const name of command.args.length > 0 ? command.args : Object.keys(CASES)) {
  try {
    await CASES[name](record);
  } catch (error) {
    if (error instanceof Missing) {
      record.section(`The case \`${name}\` was skipped: ${error.message}.`);
    } else {
      announce(String(error));
      record.section(`The case \`${name}\` **failed**.`);
      process.exitCode = 1;
    }
  }
}
process.stdout.write(record.toMarkdown());
