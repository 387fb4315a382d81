// How long scattered samples in 3D take to load. The mesh is tiny, so the run is little else.
import { writeFileSync } from "node:fs";
import { count } from "./harness/format.js";
import { inCache } from "./harness/paths.js";
import { Random } from "./harness/random.js";
import type { BenchRecord } from "./harness/record.js";

const PROBLEM = `
domain box([0, 1], [0, 1], [0, 1])
mesh cells = 4
state T
control q
minimize norm(T - samples("samples.csv", "T"))^2 + 1e-6 * norm(q)^2
subject to
  -laplace(T) + T = q
`;

function cloud(size: number): number[][] {
  const random = new Random(1);
  return Array.from({ length: size }, () => [random.next(), random.next(), random.next()]);
}

/** The hard case: any eight neighbours lie on one sphere, which only exact arithmetic can tell. */
function gridWithHoles(size: number): number[][] {
  const side = Math.ceil(Math.cbrt(1.01 * size));
  const pointAt = (i: number) => [0, 1, 2].map((k) => (Math.floor(i / side ** k) % side) / (side - 1));
  return Array.from({ length: size }, (_, i) => pointAt(i + Math.floor(i / 100)));
}

export function benchSamples(record: BenchRecord): void {
  const size = record.settings.quick ? 2000 : 100_000;
  const file = inCache("samples.ocp");
  writeFileSync(file, PROBLEM);
  for (const [shape, points] of Object.entries({
    "at random": cloud(size),
    "on a grid with holes": gridWithHoles(size),
  })) {
    const rows = points.map(([x, y, z]) => `${x},${y},${z},${300 + x * y + z}\n`);
    writeFileSync(inCache("samples.csv"), `x,y,z,T\n${rows.join("")}`);
    const { label, seconds } = record.ocpc({ label: `${count(size)} samples in 3D, ${shape}`, file, params: {} });
    record.result(label, "seconds", seconds, { atMost: 5 });
  }
}
