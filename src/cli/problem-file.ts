// Reading the problem that a command is about.
import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { failure } from "../diagnostics/catalogue.js";
import { decodeText } from "../input/text.js";
import { defaultLimits } from "../runtime/limits.js";
import { causeOf, reportFailure } from "./failure.js";
import { problemOptions, type ProblemFlags, type ProblemOptions } from "./flags.js";

export interface ProblemFile {
  path: string;
  source: string;
  /** For the library's `compile` and `solve`. */
  options: ProblemOptions & { file: string; baseDir: string; allowOutsideBaseDir: true };
}

/** Runs a command on a problem, and returns its exit status. A failure is shown with its line of the source. */
export async function withProblem(
  path: string,
  flags: ProblemFlags,
  command: (problem: ProblemFile) => Promise<number>,
): Promise<number> {
  const problem = readProblem(path, flags);
  try {
    return await command(problem);
  } catch (error) {
    return reportFailure(error, problem.source);
  }
}

/** For a command that compiles and then calls the problem: only the call takes the options of where it runs. */
export function inTwoCalls({ threads, ranks, launcher, scratch, ...compiling }: ProblemFile["options"]) {
  return { compiling, running: { threads, ranks, launcher, scratch } };
}

export function readProblem(path: string, flags: ProblemFlags): ProblemFile {
  const options = problemOptions(flags);
  const limit = options.limits.sourceBytes ?? defaultLimits.sourceBytes;
  // The limit counts UTF-8, and a file in UTF-16 takes up to twice as much. The compiler checks the exact size.
  const bytes = readAtMost(path, 2 * limit + 2);
  if (bytes === null) throw failure("source-too-large", { limit }, { file: path });
  const place = { file: path, baseDir: dirname(resolve(path)), allowOutsideBaseDir: true as const };
  return { path, source: decodeText(bytes), options: { ...options, ...place } };
}

/** Null if there is more. It reads in pieces, because a pipe tells no size. */
function readAtMost(path: string, most: number): Uint8Array | null {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const pieces: Buffer[] = [];
    for (let size = 0; size <= most;) {
      const piece = Buffer.allocUnsafe(1 << 16);
      const length = readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      size += length;
    }
    return null;
  } catch (error) {
    const hint = existsSync(`${path}.ocp`) ? `did you mean "${path}.ocp"?` : undefined;
    throw failure("unreadable-problem", { path, cause: causeOf(error, "there is no such file"), hint });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
