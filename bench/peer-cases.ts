// ocpc's time over that of other solvers, on the same discrete problems.
import { ratios } from "./harness/format.js";
import { timeActiveSets, timeFreeFem, timeTao, type PeerTiming } from "./harness/peers.js";
import { cubicReaction, example2, heatTracking, stateBound, type Problem } from "./harness/problems.js";
import type { BenchRecord, Case } from "./harness/record.js";
import { sizes } from "./harness/sizes.js";

function compare(record: BenchRecord, problem: Problem, peers: PeerTiming[], runs = record.settings.runs): void {
  const { label, seconds } = record.ocpc(problem, {}, runs);
  const quantity = `time over that of ${peers.length > 1 ? "the fastest peer" : peers[0].peer}`;
  record.result(label, quantity, ratios(seconds, record.fastest(peers)), { atMost: 0.1 });
}

export const PEER_CASES: Record<string, Case> = {
  async peers(record) {
    const [problem, runs] = [example2(sizes(record).square), record.settings.peerRuns];
    compare(record, problem, [await timeActiveSets(problem, runs), await timeTao(problem, "bqnls", runs)]);
  },

  async freefem(record) {
    const { ipopt, ipoptGeneral } = sizes(record);
    for (const problem of [example2(ipopt), cubicReaction(ipoptGeneral), stateBound(ipoptGeneral)]) {
      compare(record, problem, [await timeFreeFem(problem, record.settings.peerRuns)]);
    }
  },

  /** On these two, Newton's method takes about two thirds of the time of the quasi-Newton one. */
  async tao(record) {
    const { square, taoInTime } = sizes(record);
    for (const problem of [cubicReaction(square), heatTracking(taoInTime, 64)]) {
      compare(record, problem, [await timeTao(problem, "bnls", record.settings.peerRuns)], 1);
    }
  },
};
