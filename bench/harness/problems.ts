// The problems that are timed, and the Gmsh meshes that some of them need.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { count } from "./format.js";
import { inBench, inCache } from "./paths.js";
import { announce, measureProcess } from "./process.js";

export interface Problem {
  label: string;
  file: string;
  params: Record<string, number>;
}

const onGrid = (label: string, name: string, n: number): Problem => ({
  label,
  file: inBench("problems", `${name}.ocp`),
  params: { n },
});

export const example2 = (n: number): Problem => onGrid(`Example 2, n = ${n}`, "example2", n);
export const hardCase = (n: number): Problem => onGrid(`hard case, α = 1e-6, n = ${n}`, "hard", n);
export const box = (n: number): Problem => onGrid(`box of ${n}³ cells`, "box", n);

/** The plate on an ASCII Gmsh 4.1 mesh of about so many nodes, which is generated once. */
export function plate(nodes: number): Problem {
  const mesh = `plate-${nodes}.msh`;
  if (!existsSync(inCache(mesh))) {
    announce(`gmsh: ${mesh}`);
    const partial = inCache(`partial-${mesh}`);
    const geometry = inBench("problems", "plate.geo");
    measureProcess("gmsh", [
      "-2",
      "-v",
      "2",
      "-format",
      "msh41",
      "-setnumber",
      "nodes",
      `${nodes}`,
      geometry,
      "-o",
      partial,
    ]);
    renameSync(partial, inCache(mesh));
  }
  const file = inCache(`plate-${nodes}.ocp`);
  writeFileSync(
    file,
    readFileSync(inBench("problems", "plate.ocp"), "utf8").replace(/file\(".*"\)/, `file("${mesh}")`),
  );
  return { label: `Gmsh plate of about ${count(nodes)} nodes`, file, params: {} };
}
