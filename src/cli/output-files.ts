// Output files: checked before the solve, and put in place whole or not at all.
import {
  accessSync,
  closeSync,
  constants,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { chmod, writeFile } from "node:fs/promises";
import { dirname, extname, join, resolve } from "node:path";
import { failure } from "../diagnostics/catalogue.js";
import { OcpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { parse } from "../syntax/parse.js";
import { nodesOf, type Expression } from "../../grammar/tree.js";
import { causeOf, diagnosticsOf } from "./failure.js";
import type { ProblemFile } from "./problem-file.js";

export type FileContent = string | Uint8Array | Iterable<string>;

export interface Output<Format> {
  path: string;
  format: Format;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const NO_FOLDER = "its folder does not exist";

/** Throws unless each path can be written and has an extension among the keys of `formats`. */
export function checkOutputs<Format>(
  paths: string[],
  formats: Record<string, Format>,
  problem: ProblemFile,
): Output<Format>[] {
  return [...new Set(paths)].map((path) => {
    const extension = extname(path).toLowerCase();
    const extensions = Object.keys(formats);
    if (!extensions.includes(extension)) throw failure("unknown-output-format", { path, extensions });
    try {
      checkWritable(path, problem);
    } catch (error) {
      throw unwritable(path, error);
    }
    return { path, format: formats[extension] };
  });
}

/** A file that fails does not stop the others. */
export async function writeOutputs<Format>(
  outputs: Output<Format>[],
  render: (output: Output<Format>) => Promise<FileContent> | FileContent,
): Promise<{ written: string[]; failures: Diagnostic[] }> {
  const written: string[] = [];
  const failures: Diagnostic[] = [];
  for (const output of outputs) {
    try {
      await replaceFile(output.path, await render(output));
      written.push(output.path);
    } catch (error) {
      failures.push(...diagnosticsOf(error));
    }
  }
  return { written, failures };
}

function checkWritable(path: string, problem: ProblemFile): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing) {
    if (!existing.isFile()) {
      throw failure("unwritable-output", {
        path,
        cause: `it is ${existing.isDirectory() ? "a folder" : "not a plain file"}`,
      });
    }
    if (filesRead(problem).includes(realpathSync(path))) throw failure("output-is-input", { path });
    accessSync(path, constants.W_OK);
  }
  // Only making a file shows that the folder takes one: permissions say nothing of a read-only mount.
  const probe = temporaryBeside(linkTarget(path));
  closeSync(openSync(probe, "wx"));
  rmSync(probe);
}

/** The real paths of the problem file, and of the files that it names in file(…) and samples(…). */
function filesRead({ path, source, options }: ProblemFile): string[] {
  const expressions = parse(source).flatMap((statement): (Expression | undefined)[] => {
    if (statement.kind === "relation") return [statement.left, statement.right, statement.part];
    if (statement.kind === "control") return [statement.part, statement.bounds];
    return "value" in statement ? [statement.value] : [];
  });
  const named = expressions
    .flatMap((expression) => (expression ? nodesOf(expression) : []))
    .flatMap((node) => (node.kind === "text" ? [resolve(options.baseDir, node.value)] : []));
  return [path, ...named].flatMap((file) => {
    try {
      return [realpathSync(file)];
    } catch {
      return [];
    }
  });
}

/**
 * Writes beside the target and renames. At all other times Ctrl-C has its default effect, which is at once and in any
 * stage; here it removes the unfinished file first.
 */
async function replaceFile(path: string, content: FileContent): Promise<void> {
  const target = linkTarget(path);
  const temporary = temporaryBeside(target);
  const cleanUp = () => {
    rmSync(temporary, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupted);
  };
  const interrupted = (signal: NodeJS.Signals) => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupted);
  try {
    // Made at once and then only reopened, so that no write in flight can bring it back after a clean-up.
    closeSync(openSync(temporary, "wx"));
    await writeFile(temporary, content, { flag: "r+" });
    const existing = statSync(target, { throwIfNoEntry: false });
    if (existing) await chmod(temporary, existing.mode);
    renameSync(temporary, target);
  } catch (error) {
    throw unwritable(path, error);
  } finally {
    cleanUp();
  }
}

/** A symbolic link is written through, not replaced, even if its file does not exist yet. */
function linkTarget(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return linkTarget(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

function temporaryBeside(target: string): string {
  return join(dirname(target), `.ocpc-${process.pid}-${Date.now().toString(36)}.tmp`);
}

function unwritable(path: string, error: unknown): OcpError {
  return error instanceof OcpError ? error : failure("unwritable-output", { path, cause: causeOf(error, NO_FOLDER) });
}
