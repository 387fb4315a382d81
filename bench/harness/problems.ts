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

export const thinLayer = (n: number): Problem => onGrid(`thin layer, n = ${n}`, "thin-layer", n);
export const rotatedAnisotropy = (n: number): Problem =>
  onGrid(`rotated anisotropy, n = ${n}`, "rotated-anisotropy", n);
export const boundaryObservation = (n: number): Problem =>
  onGrid(`boundary observation, α = 1e-8, n = ${n}`, "boundary-observation", n);
export const cubicReaction = (n: number): Problem => onGrid(`cubic reaction, n = ${n}`, "cubic-reaction", n);
export const stateBound = (n: number): Problem => onGrid(`bound on the state, n = ${n}`, "state-bound", n);
export const threeHeaters = (n: number): Problem => onGrid(`three heaters, n = ${n}`, "three-heaters", n);
export const convection = (n: number): Problem => onGrid(`convection, n = ${n}`, "convection", n);
export const conductivity = (n: number): Problem => onGrid(`conductivity, n = ${n}`, "conductivity", n);

const inTime =
  (label: string, name: string) =>
  (n: number, steps: number): Problem => ({
    ...onGrid(`${label}, n = ${n}, ${steps} steps`, name, n),
    params: { n, steps },
  });

export const heatTracking = inTime("heat tracking", "heat-tracking");
export const heatedSide = inTime("heated side", "heated-side");
export const schedule = inTime("schedule under a cap", "schedule");

/** Puts a problem on an ASCII Gmsh 4.1 mesh of a geometry, which is generated once. Returns its file. */
function meshed(geometry: string, stem: string, flags: string[], name = geometry): string {
  const mesh = `${stem}.msh`;
  if (!existsSync(inCache(mesh))) {
    announce(`gmsh: ${mesh}`);
    const partial = inCache(`partial-${mesh}`);
    measureProcess("gmsh", [
      ...flags,
      "-v",
      "2",
      "-format",
      "msh41",
      inBench("problems", `${geometry}.geo`),
      "-o",
      partial,
    ]);
    renameSync(partial, inCache(mesh));
  }
  const source = readFileSync(inBench("problems", `${name}.ocp`), "utf8");
  const file = inCache(`${name}-on-${stem}.ocp`);
  writeFileSync(file, source.replace(/^domain .*(\nmesh .*)?/m, `domain file("${mesh}")`));
  return file;
}

export const plate = (nodes: number): Problem => ({
  label: `Gmsh plate of about ${count(nodes)} nodes`,
  file: meshed("plate", `plate-${nodes}`, ["-2", "-setnumber", "nodes", `${nodes}`]),
  params: {},
});

/** A problem of the unit square or cube, carried over to a cube with a cavity. */
export const onCavity = (label: string, name: string, nodes: number): Problem => ({
  label: `${label}, 3D Gmsh mesh of about ${count(nodes)} nodes`,
  file: meshed("cavity", `cavity-${nodes}`, ["-3", "-setnumber", "nodes", `${nodes}`], name),
  params: {},
});

export const platen = (): Problem => ({
  label: "platen, α = 1e-16",
  file: meshed("platen", "platen", ["-3"]),
  params: {},
});
