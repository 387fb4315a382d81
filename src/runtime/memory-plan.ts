// How a problem keeps within the limits on memory, on one machine or on ranks.
import type { Lowered } from "../compiler/lowered.js";
import type { Dimension } from "../plan/data.js";
import { maxNodes } from "./limits.js";
import { bytesPerNode, leastBytesPerNode, spareBytesPerNode } from "./memory-estimate.js";
import type { Operation } from "./operation.js";

export class MemoryPlan {
  /** What the problem may take, on all ranks together. */
  readonly limit: number;
  readonly #processes: number;
  readonly #onRanks: boolean;
  /** For each node: with the whole history, at the least, and what factors may add. */
  readonly #bytes: { whole: number; least: number; spare: number };
  /** What opening a session takes. */
  readonly claim: { maxNodes: number; bytesPerNode: number; mostBytes: number; budget: number };
  /** Whether memory bounds the mesh before the limit on nodes does. */
  readonly isTighter: boolean;

  constructor(
    { assembly, solver }: Lowered,
    dimension: Dimension,
    { limits, settings }: Operation,
    ranks?: { size: number; memoryBytes: number },
  ) {
    // Ranks run the general method alone, and keep no checkpoints.
    const whole = bytesPerNode(dimension, assembly, Boolean(ranks));
    const least = ranks ? whole : leastBytesPerNode(dimension, assembly);
    const spare = spareBytesPerNode(dimension, assembly);
    const ofProcess = ranks ? (settings.limits?.memoryBytes ?? ranks.memoryBytes) : limits.memoryBytes;
    this.#bytes = { whole, least, spare };
    this.#onRanks = Boolean(ranks);
    this.#processes = ranks?.size ?? 1;
    this.limit = this.#processes * ofProcess;
    this.isTighter = this.limit < limits.nodes * least;
    this.claim = {
      maxNodes: maxNodes({ ...limits, memoryBytes: this.limit }, least),
      bytesPerNode: whole + (ranks || solver.phases.length === 0 ? spare : 0),
      mostBytes: Math.floor(ofProcess),
      budget: Math.floor(ranks ? ofProcess : limits.totalMemoryBytes),
    };
  }

  /** `factorBytes` is one process's share. */
  forMesh(nodes: number): { historyBytes: number; keepsHistory: boolean; factorBytes: number } {
    const { whole, least, spare } = this.#bytes;
    const keepsHistory = nodes * whole <= this.limit || this.#onRanks;
    const room = this.limit - nodes * (keepsHistory ? whole : least);
    return { historyBytes: nodes * whole, keepsHistory, factorBytes: Math.min(room, nodes * spare) / this.#processes };
  }
}
