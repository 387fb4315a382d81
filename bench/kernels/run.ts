// Builds and runs the kernel timings, and sets each against the memory bandwidth of the same run.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { figure, table } from "../harness/format.js";
import { inPackage } from "../harness/paths.js";
import { announce, Missing } from "../harness/process.js";

interface Timing {
  kernel: string;
  dimension: number;
  threads: number;
  bytes: number;
  seconds: number;
}

const bandwidth = ({ bytes, seconds }: Timing): number => bytes / seconds / 1e9;

export function benchKernels(): string {
  if (!existsSync(inPackage("build", "CMakeCache.txt"))) throw new Missing("the addon was not built in build/");
  announce("Kernels");
  execFileSync("cmake", ["--build", inPackage("build"), "--target", "ocpc_kernels"], { stdio: "ignore" });
  const lines = execFileSync(inPackage("build", "ocpc_kernels"), { encoding: "utf8" }).trim().split("\n");
  const timings = lines.map((line) => JSON.parse(line) as Timing);
  const triads = timings.filter(({ kernel }) => kernel === "triad");

  const rows = new Map([["triad", triads.map((triad) => `${figure(bandwidth(triad))} GB/s`)]]);
  for (const triad of triads) {
    for (const timing of timings.filter((each) => each !== triad && each.threads === triad.threads)) {
      const name = `${timing.kernel}, ${timing.dimension}D`;
      const share = Math.round((100 * bandwidth(timing)) / bandwidth(triad));
      rows.set(name, [...(rows.get(name) ?? []), `${figure(1000 * timing.seconds)} ms, ${share} %`]);
    }
  }
  const header = [
    "kernel, on a million nodes",
    ...triads.map(({ threads }) => `${threads} thread${threads > 1 ? "s" : ""}`),
  ];
  const body = [...rows].map(([name, cells]) => [name, ...cells]);
  return `### Kernels\n\nThe time of one pass, and its share of the triad's bandwidth.\n\n${table(header, body)}`;
}
