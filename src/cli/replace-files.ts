// Putting files in place, all of them whole or none at all.
import {
  closeSync,
  createReadStream,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { chmod, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { MemberContent } from "../output/series.js";
import { onWindows, renamePatiently } from "./windows-files.js";

export interface NewFile {
  path: string;
  content: Uint8Array | MemberContent;
}

interface Move {
  from: string;
  to: string;
}

export const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"] as const;
/** The status of a process that Ctrl-C ends on Windows. To raise a signal there gives 1, which means no convergence. */
const CONTROL_C_EXIT = 0xc000013a | 0;
let temporaries = 0;

/**
 * Writes each file beside its target, then renames them all and removes the `outdated` ones. At all other times Ctrl-C
 * has its default effect, which is at once and in any stage; here it removes the unfinished files first.
 */
export async function replaceFiles(files: NewFile[], outdated: string[] = []): Promise<void> {
  const moves: Move[] = [];
  const cleanUp = () => {
    for (const { from } of moves) rmSync(from, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupted);
  };
  const interrupted = (signal: NodeJS.Signals) => {
    cleanUp();
    if (onWindows) process.exit(CONTROL_C_EXIT);
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupted);
  try {
    for (const { path, content } of files) {
      const to = linkTarget(path);
      const from = temporaryBeside(to);
      // Made at once and then only reopened, so that no write in flight can bring it back after a clean-up.
      closeSync(openSync(from, "wx"));
      moves.push({ from, to });
      await fill(from, content);
      const existing = statSync(to, { throwIfNoEntry: false });
      if (existing) await chmod(from, existing.mode);
    }
    commit(moves, outdated);
  } finally {
    cleanUp();
  }
}

/** A staged file is moved, or copied if it is on another file system. */
async function fill(path: string, content: NewFile["content"]): Promise<void> {
  if (typeof content === "string" || !("staged" in content)) return writeFile(path, content, { flag: "r+" });
  try {
    renameSync(content.staged, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    await writeFile(path, createReadStream(content.staged, { highWaterMark: 2 ** 22 }), { flag: "r+" });
  }
}

/** Only making a file shows that the folder takes one: permissions say nothing of a read-only mount. */
export function probeFolder(path: string): void {
  const probe = temporaryBeside(linkTarget(path));
  closeSync(openSync(probe, "wx"));
  rmSync(probe);
}

/** Synchronous, so that no signal is handled half way. The old files are set aside until the last move has succeeded. */
function commit(moves: Move[], outdated: string[]): void {
  const replaced = moves.slice(0, -1).map(({ to }) => to);
  const asides = [...replaced, ...outdated]
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .map((path) => ({ from: path, to: temporaryBeside(path, "old") }));
  const done: Move[] = [];
  try {
    for (const move of [...asides, ...moves]) {
      renamePatiently(move.from, move.to);
      done.push(move);
    }
  } catch (error) {
    for (const { from, to } of done.reverse()) renamePatiently(to, from);
    throw error;
  }
  for (const { to } of asides) rmSync(to, { force: true });
}

/** A symbolic link is written through, not replaced, even if its file does not exist yet. */
function linkTarget(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return linkTarget(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

/** How the paths begin under which this process writes the new content of `path`, and of its members. */
export function draftsOf(path: string): string[] {
  return [path, linkTarget(path)].map((target) => resolve(temporaryStart(target, "new")));
}

function temporaryBeside(target: string, age: "new" | "old" = "new"): string {
  return `${temporaryStart(target, age)}${Date.now().toString(36)}-${temporaries++}.tmp`;
}

function temporaryStart(target: string, age: "new" | "old"): string {
  return join(dirname(target), `.ocpc-${process.pid}-${age}-`);
}
