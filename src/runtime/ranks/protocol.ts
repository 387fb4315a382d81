// What passes between the caller's process and its ranks. Every rank gets every request, and answers each once.
import { join } from "node:path";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { GridLayout } from "../../output/vtu.js";
import type { MeshData } from "../../plan/data.js";
import type { FaultCode, Finding, Iteration } from "../../plan/outcome.js";
import type { NativeCalls } from "../addon.js";
import type { Solved } from "../build-result.js";

/** Within the scratch folder. A rank ends itself once the first is gone. */
export const requestsIn = (folder: string) => join(folder, "requests");
export const repliesIn = (folder: string) => join(folder, "replies");

/** The answer that a rank gives unasked, once it has joined the others. */
export interface Greeting {
  size: number;
  host: string;
  /** What the ranks on its host may take together. */
  memoryBytes: number;
}

export type Call = {
  [Name in keyof NativeCalls]: {
    name: Name;
    request: NativeCalls[Name]["request"];
    threads: number;
    /** Whether every rank sends its reply with its arrays. Otherwise the first sends its own, without them. */
    gathers: boolean;
  };
}[keyof NativeCalls];

/** A .vtu file for each instant, of the rank's own cells. */
export interface WrittenPiece {
  layout: GridLayout;
  paths: string[];
}

export type Request =
  /** Replaces the session, and stages its mesh. */
  | { kind: "begin"; mesh: MeshData | undefined }
  | ({ kind: "call" } & Call)
  /** Of the last solve. */
  | ({ kind: "write"; instants: number[] } & Pick<Solved, "names" | "lowered">)
  | { kind: "leave" };

export type Reply = { rank: number } & (
  | { kind: "joined"; greeting: Greeting }
  | { kind: "progress"; iteration: Iteration }
  | { kind: "done"; value: unknown }
  | { kind: "fault"; finding: Finding<FaultCode> }
  | { kind: "failure"; diagnostics: readonly Diagnostic[] }
);
