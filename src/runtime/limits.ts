// How much a problem may ask for.
import { DEFAULT_COMPILE_LIMITS } from "../compiler/limits.js";
import type { CompileLimits } from "../compiler/lowered.js";
import { resources } from "./resources.js";

export interface Limits extends CompileLimits {
  /** The size of a mesh file or a file of samples. */
  fileBytes: number;
  /** Nodes of the mesh, after refinement. */
  nodes: number;
  /** Cells of a mesh file or of a mesh passed as arrays. */
  cells: number;
  /** The estimated memory of one problem. */
  memoryBytes: number;
  /** The estimated memory of all problems in the process. A solve waits until it fits. */
  totalMemoryBytes: number;
  /** The time for one call, waiting included. */
  seconds: number;
}

/** The rest is left to Node and to the results that callers hold. */
const USABLE_SHARE_OF_MEMORY = 0.8;

const usableMemory = Math.floor(USABLE_SHARE_OF_MEMORY * resources().memoryBytes);

export const defaultLimits: Readonly<Limits> = Object.freeze({
  ...DEFAULT_COMPILE_LIMITS,
  fileBytes: 2 ** 31 - 1,
  nodes: 50_000_000,
  cells: 200_000_000,
  memoryBytes: usableMemory,
  totalMemoryBytes: usableMemory,
  seconds: 24 * 60 * 60,
});

/** Raising either memory limit raises the other's default with it. */
export function resolveLimits(given: Partial<Limits> = {}): Limits {
  const totalMemoryBytes = given.totalMemoryBytes ?? Math.max(usableMemory, given.memoryBytes ?? 0);
  const memoryBytes = Math.min(given.memoryBytes ?? Infinity, totalMemoryBytes);
  return { ...defaultLimits, ...given, memoryBytes, totalMemoryBytes };
}

/** The most nodes that fit both the limit on nodes and that on memory. */
export function maxNodes(limits: Limits, perNode: number): number {
  return Math.floor(Math.min(limits.nodes, limits.memoryBytes / perNode));
}
