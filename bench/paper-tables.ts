// npm run tables -- [levels] [seconds a run]: the four tables of Song and Yu, with their settings, as two studies in Markdown.
import { spawnSync } from "node:child_process";
import { inPackage } from "./harness/paths.js";

const EXAMPLES = [
  { title: "Example 1 (Tables 1 and 2)", file: "disk.ocp", coarsest: "h=0.2" },
  { title: "Example 2 (Tables 3 and 4)", file: "square.ocp", coarsest: "n=16" },
];
const [levels = "7", seconds = "40"] = process.argv.slice(2);
const settings = ["--methods=ihadmm,admm,ladmm,two-phase,pdas-armijo", "--solver=preset=paper", "--format=markdown"];

for (const { title, file, coarsest } of EXAMPLES) {
  process.stdout.write(`### ${title}\n\n`);
  const study = [
    "study",
    inPackage("examples", file),
    `--set=${coarsest}`,
    `--levels=${levels}`,
    `--limit=seconds=${seconds}`,
    ...settings,
  ];
  const { status } = spawnSync(process.execPath, [inPackage("dist", "cli.js"), ...study], { stdio: "inherit" });
  if (status !== 0) process.exitCode = status ?? 1;
  process.stdout.write("\n");
}
