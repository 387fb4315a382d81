// What the benchmark measures, case by case, with the goal for each figure. A miss is told on standard error.
import { gibibytes, ratios } from "./harness/format.js";
import type { Timing, Variant } from "./harness/ocpc.js";
import {
  boundaryObservation,
  box,
  conductivity,
  convection,
  cubicReaction,
  example2,
  hardCase,
  heatedSide,
  heatTracking,
  onCavity,
  plate,
  platen,
  rotatedAnisotropy,
  schedule,
  stateBound,
  thinLayer,
  threeHeaters,
  type Problem,
} from "./harness/problems.js";
import type { BenchRecord, Case } from "./harness/record.js";
import { sizes } from "./harness/sizes.js";
import { PEER_CASES } from "./peer-cases.js";
import { benchReSolve } from "./re-solve.js";
import { benchStress } from "./stress/run.js";

const baseline = (record: BenchRecord) => example2(sizes(record).square);

async function againstPoisson(
  record: BenchRecord,
  problem: Problem,
  atMost: number,
  variant: Variant = {},
  mesh = problem,
) {
  const { label, seconds } = record.ocpc(problem, variant);
  record.result(label, "time in P", ratios(seconds, await record.poisson(mesh)), { atMost });
}

function growth(record: BenchRecord, small: Problem, large: Problem): void {
  const few = record.ocpc(small, {}, 1);
  const many = record.ocpc(large, {}, 1);
  record.result(many.label, "peak GiB", [gibibytes(many.peakBytes)], { atMost: 3 });
  const quantity = `linear iterations over those of the ${few.label}`;
  record.result(many.label, quantity, [many.linearIterations / few.linearIterations], { atMost: 2 });
}

function tenfold(record: BenchRecord, base: Timing, { label, seconds, peakBytes }: Timing): void {
  record.result(label, `time over that of ${base.label}`, ratios(seconds, base.seconds), { atMost: 13 });
  record.result(label, `memory over that of ${base.label}`, [peakBytes / base.peakBytes], { atMost: 11 });
}

export const CASES: Record<string, Case> = {
  // First, so that the later cases use its runs on two threads.
  threads(record) {
    const [two, one] = record.ocpcInTurns(baseline(record), [{}, { threads: 1 }]);
    record.result(two.label, "time on one thread over time on two", ratios(one.seconds, two.seconds), { atLeast: 1.6 });
  },

  async example2(record) {
    const { label, peakBytes } = record.ocpc(baseline(record));
    record.result(label, "peak GiB", [gibibytes(peakBytes)], { atMost: 0.55 });
    await againstPoisson(record, baseline(record), 0.6);
  },

  "two-phase": (record) => againstPoisson(record, baseline(record), 6, { method: "two-phase" }),

  hard: (record) => againstPoisson(record, hardCase(sizes(record).square), 4, {}, baseline(record)),

  /** Problems on which the coupled cycle fails. */
  cliffs(record) {
    for (const problem of [thinLayer(128), platen()]) {
      record.result(problem.label, "seconds", record.ocpc(problem).seconds, { atMost: 2 });
    }
  },

  /** Problems on which the coupled cycle is slow, at the size of the stress run. */
  "slow-cycles"(record) {
    const n = sizes(record).slowCycles;
    for (const problem of [rotatedAnisotropy(n), boundaryObservation(n)]) {
      record.result(problem.label, "linear iterations", [record.ocpc(problem, {}, 1).linearIterations]);
    }
  },

  stress: benchStress,

  /** Each class beyond the linear-quadratic one, against the Poisson solve on Example 2's mesh. */
  async classes(record) {
    const { square } = sizes(record);
    const goals: [Problem, number][] = [
      [cubicReaction(square), 1.5],
      [threeHeaters(Math.round((square * 1000) / 1024)), 1.5],
      [convection(square), 2.5],
      [heatTracking(square / 8, 64), 2.5],
      [stateBound(square), 5],
      [conductivity(square / 2), 5],
    ];
    for (const [problem, atMost] of goals) {
      const { label, seconds, peakBytes } = record.ocpc(problem);
      record.result(label, "time in P", ratios(seconds, await record.poisson(baseline(record))), { atMost });
      record.result(label, "peak GiB", [gibibytes(peakBytes)], { atMost: 2 });
    }
    const [few, many] = [square / 16, square].map((n) => record.ocpc(cubicReaction(n), {}, 1));
    const quantity = `linear iterations over those at n = ${square / 16}`;
    record.result(many.label, quantity, [many.linearIterations / few.linearIterations], { atMost: 2 });
  },

  "re-solve": benchReSolve,

  /** The nonlinear and the bounded case on unstructured tetrahedra. */
  async cavity(record) {
    const nodes = sizes(record).cavity;
    // The Poisson solve is checked against a linear problem's state.
    const poisson = await record.poisson(onCavity("Example 2", "box", nodes));
    for (const problem of [
      onCavity("cubic reaction", "cubic-reaction", nodes),
      onCavity("bound on the state", "state-bound", nodes),
    ]) {
      const { label, seconds, peakBytes } = record.ocpc(problem, {}, 1);
      record.result(label, "time in P", ratios(seconds, poisson));
      record.result(label, "peak GiB", [gibibytes(peakBytes)], { atMost: 2 });
    }
  },

  /** The same two against a tenth of their nodes. The larger runs are those of `classes`. */
  linearity(record) {
    const { square } = sizes(record);
    for (const problem of [cubicReaction, stateBound]) {
      tenfold(record, record.ocpc(problem(Math.round(square / Math.sqrt(10)))), record.ocpc(problem(square), {}, 1));
    }
  },

  /** Iterations against the mesh and the steps, and the cost of ten times the steps. */
  time(record) {
    const large = sizes(record).square / 4;
    for (const problem of [heatTracking, heatedSide]) {
      const runs = [32, large].flatMap((n) => [16, large].map((steps) => record.ocpc(problem(n, steps), {}, 1)));
      const most = Math.max(...runs.map(({ linearIterations }) => linearIterations));
      record.result(
        runs[0].label,
        `most linear iterations up to n = ${large} and ${large} steps, over its own`,
        [most / runs[0].linearIterations],
        { atMost: 2 },
      );
    }
    for (const problem of [heatTracking, heatedSide, schedule]) {
      const [short, long] = [30, 300].map((steps) => record.ocpc(problem(large / 4, steps), {}, 1));
      record.result(long.label, "time over that of 30 steps", ratios(long.seconds, short.seconds), { atMost: 12 });
      record.result(long.label, "memory over that of 30 steps", [long.peakBytes / short.peakBytes], { atMost: 12 });
    }
    const [stored, checkpointed] = [{}, { limit: `memoryBytes=${6000 * (large / 4 + 1) ** 2}` }].map((variant) =>
      record.ocpc(schedule(large / 4, 300), variant, 1),
    );
    record.result(checkpointed.label, "time over that with the history", ratios(checkpointed.seconds, stored.seconds));
    const difference = Math.abs(checkpointed.objective / stored.objective - 1);
    record.result(checkpointed.label, "relative difference of its cost, in 1e-9", [1e9 * difference], { atMost: 10 });
  },

  imported: (record) => againstPoisson(record, plate(sizes(record).plate), 5),

  async vtu(record) {
    const { benchVtu } = await import("./vtu.js");
    await benchVtu(record);
  },

  box: (record) => againstPoisson(record, box(sizes(record).box), 2),

  large(record) {
    tenfold(record, record.ocpc(baseline(record)), record.ocpc(example2(sizes(record).large)));
  },

  small(record) {
    const { label, seconds } = record.ocpc(example2(64));
    record.result(label, "seconds", seconds, { atMost: 0.3 });
  },

  ...PEER_CASES,

  /** Each mesh against one with a hundredth of its cells. */
  growth(record) {
    const { growthBox, growthPlate } = sizes(record);
    growth(record, box(Math.round(growthBox / Math.cbrt(100))), box(growthBox));
    growth(record, plate(growthPlate / 100), plate(growthPlate));
  },

  ihadmm(record) {
    const meshes = [32, 128, sizes(record).square];
    const counts = meshes.map((n) => record.ocpc(example2(n), { method: "ihadmm", tolerance: 1e-6 }, 1).iterations);
    const label = `ihADMM to 1e-6 on Example 2, n = ${[...new Set(meshes)].join(", ")}`;
    record.result(label, "most iterations", [Math.max(...counts)], { atMost: 45 });
    record.result(label, "most over fewest", [Math.max(...counts) / Math.min(...counts)], { atMost: 1.25 });
  },

  async samples(record) {
    (await import("./samples.js")).benchSamples(record);
  },

  async ranks(record) {
    (await import("./ranks.js")).benchRanks(record);
  },

  async service(record) {
    const { benchService } = await import("./service.js");
    record.section(await benchService());
  },

  async kernels(record) {
    const { benchKernels } = await import("./kernels/run.js");
    record.section(benchKernels());
  },
};
