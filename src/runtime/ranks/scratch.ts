// The folder in which one launch of ranks keeps its files.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { failure } from "../../diagnostics/catalogue.js";
import type { OcpError } from "../../diagnostics/diagnostic.js";
import { repliesIn, requestsIn } from "./protocol.js";

/** How long a launcher has to end its ranks, before it is killed and their folder goes. */
export const GRACE_MS = 5000;

export function makeScratch(parent: string): string {
  try {
    const folder = mkdtempSync(join(parent, "ocpc-ranks-"));
    for (const each of [requestsIn(folder), repliesIn(folder)]) mkdirSync(each);
    return folder;
  } catch (error) {
    throw unusableScratch(parent, error);
  }
}

/** Never throws, as whatever ended the run matters more. */
export function removeScratch(folder: string): void {
  try {
    // A rank that is being killed may still add a file.
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  } catch {
    return;
  }
}

export function unusableScratch(folder: string, error: unknown): OcpError {
  return failure("unusable-scratch", { folder, cause: (error as Error).message });
}
