// Loading the addon, and the types of native/binding/addon.cpp.
import { existsSync } from "node:fs";
import { resolve, toNamespacedPath } from "node:path";
import { failure } from "../diagnostics/catalogue.js";
import type { AssemblyPlan, MeshPlan } from "../plan/assembly-plan.js";
import type { MeshGroup, SolveData } from "../plan/data.js";
import type { AssemblyReport, FaultCode, Finding, Iteration } from "../plan/outcome.js";
import type { MeshPiece, MeshSummary, Outcome } from "../plan/outcome.js";
import type { SolverPlan } from "../plan/solver-plan.js";
import { builtAddonPath, prebuiltAddonPath } from "./package.js";
import { buildTools, platformName } from "./platform.js";
import { resources } from "./resources.js";

interface ProblemRequest {
  assembly: AssemblyPlan;
  solver: SolverPlan | null;
  data: SolveData;
  /** False if a problem in time must find its states again from checkpoints. */
  keepsHistory: boolean;
}

/** What each call takes and gives. */
export interface NativeCalls {
  stage: { request: { array: "points" | "cells"; slice: Float64Array | Int32Array; total: number }; reply: null };
  open: {
    request: {
      plan: MeshPlan;
      dimension: number;
      groups: MeshGroup[];
      maxNodes: number;
      /** The session waits until `bytesPerNode` for each node fit in `budget` beside the other sessions. */
      bytesPerNode: number;
      budget: number;
      /** It claims no more than this. */
      mostBytes: number;
      exportMesh: boolean;
    };
    reply: { summary: MeshSummary; mesh: MeshPiece | null };
  };
  prepare: { request: ProblemRequest; reply: AssemblyReport };
  solve: {
    request: ProblemRequest & {
      fields: "none" | "solution" | "all";
      reusable: boolean;
      start: "cold" | "warm" | "shifted";
      reportProgress: boolean;
      /** The memory that sparse factors and dense sensitivities may take. */
      factorBytes: number;
      exportMesh: boolean;
    };
    reply: { outcome: Outcome; mesh: MeshPiece | null };
  };
}

export type NativeEvent<Reply> = ["progress", Iteration] | ["done", Reply] | ["fault", Finding<FaultCode>];

/** One at a time. A request is copied before its call returns, and a listener must not throw. */
export type NativeMethods = {
  [Name in keyof NativeCalls]: (
    request: NativeCalls[Name]["request"] & { threads: number | null },
    listener: (...event: NativeEvent<NativeCalls[Name]["reply"]>) => void,
  ) => void;
};

export interface NativeHandle extends NativeMethods {
  cancel(): void;
  /** Lets the addon drop this idle session if another needs its memory. False if it is still busy. */
  rest(): boolean;
  /** Ends the rest. False if the session is gone. */
  wake(): boolean;
  close(): void;
}

export interface Addon {
  Session: new () => NativeHandle;
  /** The most threads that may work at once, in the whole process. */
  limitCores: (cores: number) => void;
}

/** The build that is linked to PETSc. Between these two calls, every rank must make the same calls of a session. */
export interface MpiAddon extends Addon {
  joinRanks: () => { rank: number; size: number };
  leaveRanks: () => void;
}

let loaded: Addon | undefined;

export function loadAddon(): Addon {
  if (loaded) return loaded;
  const chosen = process.env.OCPC_ADDON;
  const platform = platformName();
  const reasons: string[] = [];
  for (const path of chosen ? [resolve(chosen)] : [builtAddonPath, prebuiltAddonPath(platform)].filter(existsSync)) {
    const addon = openAddon<Addon>(path, ["Session", "limitCores"]);
    if (typeof addon !== "string") return (loaded = addon);
    reasons.push(addon);
  }
  const reason = reasons.join("; ") || `there is none for ${platform}`;
  throw failure("addon-unavailable", { reason, chosen: Boolean(chosen), tools: buildTools(platform) });
}

export function loadMpiAddon(path: string): MpiAddon {
  const addon = openAddon<MpiAddon>(path, ["Session", "limitCores", "joinRanks", "leaveRanks"]);
  if (typeof addon === "string") throw failure("mpi-unavailable", { reason: addon });
  return addon;
}

/** Gives the reason if it cannot. */
function openAddon<T extends Addon>(path: string, needed: (keyof T)[]): T | string {
  try {
    const module = { exports: {} as T };
    // Windows refuses a long path in any other form.
    process.dlopen(module, toNamespacedPath(path));
    if (!needed.every((name) => module.exports[name])) return `${path} is some other addon`;
    module.exports.limitCores(resources().cores);
    return module.exports;
  } catch (error) {
    return (error as Error).message.split(/\r?\n/)[0];
  }
}
