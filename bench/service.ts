// How the built package behaves inside a service. `npx tsx bench/service.ts` runs this part of the benchmark alone.
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type * as Ocpc from "../src/index.js";
import { median, table } from "./harness/format.js";
import { converged, loadLibrary } from "./harness/library.js";
import { inBench } from "./harness/paths.js";
import { announce } from "./harness/process.js";

const { compile, solve, OcpError } = await loadLibrary();

const EXAMPLE = inBench("problems/example2.ocp");
const example = readFileSync(EXAMPLE, "utf8");
const tracking = `
param n = 512
domain rectangle([0, 1], [0, 1])
mesh cells = n
input target
state y
control u in [-30, 30]
minimize 1/2 * norm(y - target)^2 + 1e-4/2 * norm(u)^2
subject to
  -laplace(y) = u
  y = 0 on boundary
`;

/** The last entry is a goal that was missed. */
type Row = [quantity: string, measured: string, missed?: string];

const goal = (text: string, met: boolean) => (met ? undefined : text);
const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** The milliseconds of each of a stream of small reads. */
async function timeReads(milliseconds: number): Promise<number[]> {
  const times: number[] = [];
  for (const end = performance.now() + milliseconds; performance.now() < end; await sleep(5)) {
    const start = performance.now();
    await readFile(EXAMPLE);
    times.push(performance.now() - start);
  }
  return times;
}

async function eightInFlight(): Promise<Row[]> {
  const idle = await timeReads(1000);
  const delay = monitorEventLoopDelay({ resolution: 1 });
  let running = true;
  delay.enable();
  const streams = Array.from({ length: 8 }, async () => {
    while (running) await converged(solve(example, { params: { n: 256 } }));
  });
  const [loaded] = await Promise.all([timeReads(5000).finally(() => (running = false)), ...streams]);
  delay.disable();
  const worst = delay.percentile(99) / 1e6;
  const reads = (share: number) => [loaded, idle].map((times) => percentile(times, share).toFixed(2)).join(" against ");
  return [
    [
      "eight solves of n = 256 in flight: event-loop delay, 99th percentile",
      `${worst.toFixed(1)} ms`,
      goal("< 20 ms", worst < 20),
    ],
    ["the same: `readFile` against an idle process, median", `${reads(0.5)} ms`],
    ["the same, 99th percentile", `${reads(0.99)} ms`],
  ];
}

/** The milliseconds until the process uses next to no processor time. */
async function timeUntilIdle(since: number): Promise<number> {
  for (;;) {
    const [start, before] = [performance.now(), process.cpuUsage()];
    await sleep(20);
    const { user, system } = process.cpuUsage(before);
    if (user + system < 2000) return start - since;
  }
}

async function cancelRows(label: string, source: string, params: Record<string, number>): Promise<Row[]> {
  const options = { params, fields: "none" } as const;
  const millisecondsOfSolve = async () => 1000 * (await converged(solve(source, options))).seconds.total;
  // The first may take twice as long, as the system must find its memory.
  const whole = Math.min(await millisecondsOfSolve(), await millisecondsOfSolve());
  const [settled, idle]: number[][] = [[], []];
  for (const share of [0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]) {
    await timeUntilIdle(0);
    const controller = new AbortController();
    const outcome = solve(source, { ...options, signal: controller.signal }).catch((error: unknown) => error);
    await sleep(share * whole);
    const start = performance.now();
    controller.abort();
    const error = await outcome;
    if (!(error instanceof OcpError && error.code === "cancelled")) throw new Error("A solve was not cancelled.");
    settled.push(performance.now() - start);
    idle.push(await timeUntilIdle(start));
  }
  const worst = Math.max(...settled);
  return [
    [
      `a cancel of ${label} settles, the worst of eight moments`,
      `${worst.toFixed(1)} ms`,
      goal("≤ 100 ms", worst <= 100),
    ],
    ["the same, until its threads are idle and its memory is freed", `${Math.max(...idle).toFixed(0)} ms`],
  ];
}

async function cancelLarge(): Promise<Row[]> {
  const sourceOf = (name: string) => readFileSync(inBench(`problems/${name}.ocp`), "utf8");
  return [
    ...(await cancelRows("Example 2 at n = 2048", example, { n: 2048 })),
    ...(await cancelRows("heat tracking at n = 128 with 64 steps", sourceOf("heat-tracking"), {})),
    ...(await cancelRows("the schedule at n = 64 with 300 steps", sourceOf("schedule"), { steps: 300 })),
  ];
}

async function warmAgainstCold(): Promise<Row[]> {
  const problem = compile(tracking);
  const [ofCold, ofPrepared]: number[][] = [[], []];
  for (let run = 0; run < 5; run++) {
    const solver = await problem.prepare();
    const { nodes, points } = solver.mesh;
    const field = (f: (x1: number, x2: number, node: number) => number) =>
      Float64Array.from({ length: nodes }, (_, node) => f(points[2 * node], points[2 * node + 1], node));
    const target = field((x1, x2) => (Math.sin(2 * Math.PI * x1) * Math.sin(2 * Math.PI * x2) * Math.exp(2 * x1)) / 6);
    const changed = field((x1, x2, node) => target[node] * (1 + 0.01 * Math.SQRT2 * Math.cos(7 * x1 + 5 * x2)));
    const seconds = async (solving: Promise<Ocpc.Result>) => (await converged(solving)).seconds.total;
    const first = await seconds(solver.solve({ inputs: { target } }));
    const warm = await seconds(solver.solve({ inputs: { target: changed } }));
    solver.close();
    ofPrepared.push(warm / first);
    ofCold.push(warm / (await seconds(problem.solve({ inputs: { target: changed } }))));
  }
  const share = median(ofCold);
  return [
    [
      "a warm solve at n = 512 after a 1 % change of the target, over a cold one",
      share.toFixed(2),
      goal("≤ 0.5", share <= 0.5),
    ],
    ["the same, over the prepared solver's first solve", median(ofPrepared).toFixed(2)],
  ];
}

async function manySmall(): Promise<Row[]> {
  const mebibytes: number[] = [];
  for (let count = 0; count < 5000; count++) {
    await converged(solve(example, { params: { n: 16 } }));
    mebibytes.push(process.memoryUsage.rss() / 2 ** 20);
  }
  const peaks = [0, 1, 2, 3, 4].map((k) => Math.max(...mebibytes.slice(1000 * k, 1000 * (k + 1))));
  const measured = `${peaks.map((peak) => peak.toFixed(0)).join(", ")} MiB`;
  const flat = goal("the last within 5 % of the second", peaks[4] <= 1.05 * peaks[1]);
  return [["5,000 solves of n = 16: peak resident memory in each thousand", measured, flat]];
}

export async function benchService(): Promise<string> {
  const rows: Row[] = [];
  for (const measure of [manySmall, eightInFlight, warmAgainstCold, cancelLarge]) {
    announce(`service: ${measure.name}`);
    rows.push(...(await measure()));
  }
  for (const [quantity, measured, missed] of rows)
    if (missed) announce(`missed: ${quantity} is ${measured}, for ${missed}`);
  const shown = rows.map(([quantity, measured]) => [quantity, measured]);
  return `### In a service\n\n${table(["quantity", "measured"], shown)}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) process.stdout.write(`${await benchService()}\n`);
