// One run of the benchmark: each measurement is taken once, however many cases use it, and all end up in the report.
import { cpus, totalmem } from "node:os";
import { count, figure, gibibytes, median, spread, table } from "./format.js";
import { labelOf, timeOcpc, type Timing, type Variant } from "./ocpc.js";
import { timeHypre, type PeerTiming } from "./peers.js";
import type { Problem } from "./problems.js";
import { announce } from "./process.js";

export interface Settings {
  runs: number;
  /** For the peers that solve the control problem, which are slow. */
  peerRuns: number;
  /** Shrinks every mesh, to try the benchmark itself. */
  quick: boolean;
}

export type Goal = { atMost: number } | { atLeast: number };

export type Case = (record: BenchRecord) => void | Promise<void>;

export class BenchRecord {
  private readonly timings = new Map<string, Timing>();
  private readonly poissonSeconds = new Map<string, number[]>();
  private readonly peers: PeerTiming[] = [];
  private readonly results: string[][] = [];
  private readonly sections: string[] = [];

  constructor(readonly settings: Settings) {}

  ocpc(problem: Problem, variant: Variant = {}, runs = this.settings.runs): Timing {
    return this.ocpcInTurns(problem, [variant], runs)[0];
  }

  ocpcInTurns(problem: Problem, variants: Variant[], runs = this.settings.runs): Timing[] {
    const known = variants.flatMap((variant) => this.timings.get(labelOf(problem, variant)) ?? []);
    const timings = known.length === variants.length ? known : timeOcpc(problem, variants, runs);
    for (const timing of timings) this.timings.set(timing.label, timing);
    return timings;
  }

  /** The seconds of one Poisson solve on the problem's mesh, with whichever of hypre's settings is faster. */
  async poisson(problem: Problem): Promise<number[]> {
    const seconds =
      this.poissonSeconds.get(problem.label) ?? this.fastest(await timeHypre(problem, this.settings.runs));
    this.poissonSeconds.set(problem.label, seconds);
    return seconds;
  }

  /** Lists the peers in the report, and gives the seconds of the fastest. */
  fastest(peers: PeerTiming[]): number[] {
    this.peers.push(...peers);
    return peers.map(({ seconds }) => seconds).toSorted((a, b) => median(a) - median(b))[0];
  }

  result(label: string, quantity: string, values: number[], goal?: Goal): void {
    const value = median(values);
    this.results.push([label, quantity, spread(values)]);
    if (!goal || this.settings.quick || ("atMost" in goal ? value <= goal.atMost : value >= goal.atLeast)) return;
    announce(
      `missed: ${label}, ${quantity} is ${figure(value)}, for ${"atMost" in goal ? `≤ ${goal.atMost}` : `≥ ${goal.atLeast}`}`,
    );
  }

  section(markdown: string): void {
    this.sections.push(markdown.trim());
  }

  toMarkdown(): string {
    const timings = [...this.timings.values()];
    const stages = [...new Set(timings.flatMap((timing) => Object.keys(timing.stages)))];
    const blocks = [
      this.method(),
      titled("Results", ["case", "quantity", "measured"], this.results),
      titled(
        "Runs of ocpc",
        ["case", "nodes", "seconds", "peak GiB", "iterations on the finest level", "linear iterations there"],
        timings.map((timing) => [
          timing.label,
          count(timing.nodes),
          spread(timing.seconds),
          figure(gibibytes(timing.peakBytes)),
          `${timing.iterations}`,
          `${timing.linearIterations}`,
        ]),
      ),
      titled(
        "Seconds by stage",
        ["case", ...stages],
        timings.map((timing) => [timing.label, ...stages.map((stage) => timing.stages[stage]?.toFixed(2) ?? "")]),
      ),
      titled(
        "Peers",
        ["peer", "mesh", "threads", "seconds, assembly excluded", "iterations", "distance from ocpc's answer"],
        this.peers.map(({ peer, problem, threads, seconds, iterations, distance }) => [
          peer,
          problem,
          `${threads}`,
          spread(seconds),
          `${iterations ?? ""}`,
          distance.toExponential(1),
        ]),
      ),
      ...this.sections,
    ];
    return `${blocks.filter(Boolean).join("\n\n")}\n`;
  }

  private method(): string {
    return [
      `${cpus()[0].model.trim()}, ${cpus().length} cores, ${gibibytes(totalmem()).toFixed(0)} GiB, Node ${process.version}.`,
      "ocpc's figures are for the whole `ocpc run` process, on two threads and at the default tolerance unless stated.",
      `A figure with a range is the median of ${this.settings.runs} runs, with the least and the greatest.`,
      "P is one Poisson solve on the same mesh by CG with hypre BoomerAMG to 1e-10, on one core, set-up included and",
      "assembly excluded, with the faster of PETSc's default settings and those that hypre's manual recommends.",
      "The nodes of a Gmsh mesh are put in reverse Cuthill–McKee order for it, which is not timed.",
    ].join("\n");
  }
}

function titled(title: string, header: string[], rows: string[][]): string {
  return rows.length > 0 ? `### ${title}\n\n${table(header, rows)}` : "";
}
