// What the benchmark measures, case by case, with the goal for each figure.
import { gibibytes, ratios } from "./harness/format.js";
import type { Variant } from "./harness/ocpc.js";
import { timeControlPeers, timeFreeFem } from "./harness/peers.js";
import {
  box,
  cubicReaction,
  example2,
  hardCase,
  plate,
  platen,
  stateBound,
  thinLayer,
  type Problem,
} from "./harness/problems.js";
import type { BenchRecord } from "./harness/record.js";

type Case = (record: BenchRecord) => void | Promise<void>;

const FULL = { square: 1024, large: 3200, ipopt: 256, box: 100, plate: 1_000_000, growthBox: 96, growthPlate: 500_000 };
const QUICK = { square: 128, large: 400, ipopt: 32, box: 20, plate: 20_000, growthBox: 32, growthPlate: 50_000 };

const sizes = (record: BenchRecord) => (record.settings.quick ? QUICK : FULL);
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

export const CASES: Record<string, Case> = {
  // First, so that the later cases use its runs on two threads.
  threads(record) {
    const [two, one] = record.ocpcInTurns(baseline(record), [{}, { threads: 1 }]);
    record.result(two.label, "time on one thread over time on two", ratios(one.seconds, two.seconds), { atLeast: 1.6 });
  },

  async example2(record) {
    const { label, peakBytes } = record.ocpc(baseline(record));
    record.result(label, "peak GiB", [gibibytes(peakBytes)], { atMost: 1.25 });
    await againstPoisson(record, baseline(record), 2);
  },

  "two-phase": (record) => againstPoisson(record, baseline(record), 6, { method: "two-phase" }),

  hard: (record) => againstPoisson(record, hardCase(sizes(record).square), 4, {}, baseline(record)),

  /** Problems on which the coupled cycle fails. */
  cliffs(record) {
    for (const problem of [thinLayer(128), platen()]) {
      record.result(problem.label, "seconds", record.ocpc(problem).seconds, { atMost: 2 });
    }
  },

  general(record) {
    const { square } = sizes(record);
    const [few, many] = [square / 4, square].map((n) => record.ocpc(cubicReaction(n), {}, 1));
    record.result(
      many.label,
      `linear iterations over those at n = ${square / 4}`,
      [many.linearIterations / few.linearIterations],
      { atMost: 2 },
    );
    const bounded = record.ocpc(stateBound(square), {}, 1);
    record.result(bounded.label, "iterations", [bounded.iterations], { atMost: 30 });
  },

  imported: (record) => againstPoisson(record, plate(sizes(record).plate), 5),

  async vtu(record) {
    const { benchVtu } = await import("./vtu.js");
    await benchVtu(record);
  },

  box: (record) => againstPoisson(record, box(sizes(record).box), 2),

  large(record) {
    const base = record.ocpc(baseline(record));
    const { label, seconds, peakBytes } = record.ocpc(example2(sizes(record).large));
    record.result(label, `time over that of ${base.label}`, ratios(seconds, base.seconds), { atMost: 13 });
    record.result(label, `memory over that of ${base.label}`, [peakBytes / base.peakBytes], { atMost: 11 });
  },

  small(record) {
    const { label, seconds } = record.ocpc(example2(64));
    record.result(label, "seconds", seconds, { atMost: 0.3 });
  },

  async peers(record) {
    const { label, seconds } = record.ocpc(baseline(record));
    const fastest = record.fastest(await timeControlPeers(sizes(record).square, record.settings.peerRuns));
    record.result(label, "time over that of the fastest peer", ratios(seconds, fastest), { atMost: 0.1 });
  },

  async freefem(record) {
    const n = sizes(record).ipopt;
    const { label, seconds } = record.ocpc(example2(n));
    const peer = record.fastest([await timeFreeFem(n, record.settings.peerRuns)]);
    record.result(label, "time over that of FreeFEM with IPOPT", ratios(seconds, peer));
  },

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

  async service(record) {
    const { benchService } = await import("./service.js");
    record.section(await benchService());
  },

  async kernels(record) {
    const { benchKernels } = await import("./kernels/run.js");
    record.section(benchKernels());
  },
};
