// The options of the public API.
import type { Dimension } from "../plan/data.js";
import type { Iteration } from "../plan/outcome.js";
import type { Limits } from "./limits.js";

/** One value for each node of the mesh, or a function that is sampled there. In 2D, x3 is 0. */
export type InputField = ArrayLike<number> | ((x1: number, x2: number, x3: number) => number);

/** Triangles or tetrahedra, in either orientation. The source names a part in quotes, as in `y = 0 on "wall"`. */
export interface MeshInput {
  dimension: Dimension;
  /** `dimension` coordinates a node. Every node must belong to a cell. */
  points: ArrayLike<number>;
  /** `dimension + 1` node indices a cell, from 0. */
  cells: ArrayLike<number>;
  /** The indices of each region's cells. */
  regions?: Record<string, ArrayLike<number>> | undefined;
  /** The facets of each boundary part, as `dimension` node indices each. */
  boundaries?: Record<string, ArrayLike<number>> | undefined;
}

/** What every call takes. A later call adds to the options of the earlier ones, for itself alone. */
export interface CommonOptions {
  /** Values for the source's `param` statements. */
  params?: Record<string, number> | undefined;
  /** Keys of the `solver` statement, such as `method` and `tolerance`. */
  solver?: Record<string, number | string> | undefined;
  /** Uniform refinements on top of those that the source asks for. */
  refine?: number | undefined;
  /** Doublings of the steps in time, likewise. */
  refineTime?: number | undefined;
  limits?: Partial<Limits> | undefined;
}

export interface FileOptions {
  /** The folder against which the source's paths are resolved. Without it, a source reads no file. */
  baseDir?: string | URL | undefined;
  /** Lets the source read any file that the process can. Only for sources that you trust. */
  allowOutsideBaseDir?: boolean | undefined;
}

export interface CompileOptions extends CommonOptions, FileOptions {
  /** The name under which diagnostics place the source. */
  file?: string | undefined;
}

/** For a prepared solver's `solve`. */
export interface RunOptions extends CommonOptions {
  /** Values for the source's `input` statements. Arrays are copied before the call returns. */
  inputs?: Record<string, InputField> | undefined;
  /** Which arrays the result holds: none, the solution and the mesh (the default), or also `details`. */
  fields?: "none" | "solution" | "all" | undefined;
  /**
   * Whether a prepared solver starts from its last solution, which is the default. `"shift"` starts from that solution
   * one time step on, for a horizon that moves.
   */
  warmStart?: boolean | "shift" | undefined;
  /** The most threads for this solve; by default, one a core. */
  threads?: number | undefined;
  /** Cancels this call, which then rejects with the code "cancelled". */
  signal?: AbortSignal | undefined;
  /** Called after each outer iteration. What it throws, or rejects with, stops and rejects the solve. */
  onProgress?: ((iteration: Iteration) => unknown) | undefined;
}

/** For a compiled problem's `prepare`, `solve`, `check` and `plan`. */
export interface PrepareOptions extends RunOptions, FileOptions {
  /** Takes the place of the source's `domain`. It is copied before the call returns. */
  mesh?: MeshInput | undefined;
  /** Solves on this many MPI processes, which `ocpc build --mpi` prepares for. `threads` is then a rank's, and 1 by default. */
  ranks?: number | undefined;
  /** Starts the ranks in place of `mpiexec -n <ranks>`, as in "srun -n 8". It is split into words, and no shell sees it. */
  launcher?: string | readonly string[] | undefined;
  /** A folder that all ranks share. By default the temporary one, or under a launcher or a scheduler the working one. */
  scratch?: string | URL | undefined;
}

export interface SolveOptions extends CompileOptions, PrepareOptions {}
