// npx tsx bench/stress/write.ts folder [unknowns]: writes each problem of the stress run as a file that stands alone.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { wholeNumber } from "../harness/arguments.js";
import { stressProblems, UNKNOWNS } from "./problems.js";

new Command("npx tsx bench/stress/write.ts")
  .argument("<folder>", "where the files go")
  .argument("[unknowns]", "about how many unknowns each state has", wholeNumber, UNKNOWNS.full)
  .action((folder: string, unknowns: number) => {
    mkdirSync(folder, { recursive: true });
    for (const { name, source } of stressProblems(unknowns)) writeFileSync(join(folder, `${name}.ocp`), source);
  })
  .parse();
