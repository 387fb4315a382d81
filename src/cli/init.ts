// ocpc init
import { writeFileSync } from "node:fs";
import { failure } from "../diagnostics/catalogue.js";
import { oneLine } from "../output/text.js";
import { causeOf } from "./failure.js";

const STARTER = `# Heat a square plate, whose edge is held at zero, so that its temperature comes near a target.

param alpha = 1e-5    # the price of heating; try --set alpha=1e-3
param n = 64          # cells along each side

domain rectangle([0, 1], [0, 1])
mesh cells = n

state y               # the temperature
control u in [0, 35]  # the heat source, which cannot cool

let target = exp(-12 * ((x1 - 0.6)^2 + (x2 - 0.45)^2))

minimize 1/2 * norm(y - target)^2 + alpha/2 * norm(u)^2

subject to
  -laplace(y) = u
  y = 0 on boundary
`;

export function init(name: string): void {
  if (/(^|[\\/])\.{0,2}$/.test(name)) {
    throw failure("bad-argument", { flag: "init", value: name, expected: "the name of a file" });
  }
  const path = /\.ocp$/i.test(name) ? name : `${name}.ocp`;
  try {
    writeFileSync(path, STARTER, { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") throw failure("file-exists", { path });
    throw failure("unwritable-output", { path, cause: causeOf(error, "its folder does not exist") });
  }
  const shown = oneLine(path);
  const argument = /^[\p{L}\p{N}_./-]+$/u.test(shown) ? shown : `"${shown}"`;
  process.stdout.write(`Wrote ${shown}. To solve it and see the answer:\n  ocpc run ${argument} --out report.html\n`);
}
