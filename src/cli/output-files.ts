// Output files: checked before the solve, and put in place whole or not at all.
import { accessSync, constants, existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { failure } from "../diagnostics/catalogue.js";
import { OcpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { instantName, isIndex, isMemberName, listedIn, pieceName, type FileSeries } from "../output/series.js";
import { parse } from "../syntax/parse.js";
import { nodesOf, type Expression } from "../../grammar/tree.js";
import { causeOf, diagnosticsOf } from "./failure.js";
import type { ProblemFile } from "./problem-file.js";
import { probeFolder, replaceFiles, type NewFile } from "./replace-files.js";
import { faultOfName, onWindows } from "./windows-files.js";

export type FileContent = NewFile["content"] | FileSeries;

export interface Output<Format> {
  path: string;
  extension: string;
  format: Format;
}

const NO_FOLDER = "its folder does not exist";

/** Throws unless each path can be written and ends in one of the keys of `formats`, of which the first counts. */
export function checkOutputs<Format>(
  paths: string[],
  formats: Record<string, Format>,
  problem: ProblemFile,
): Output<Format>[] {
  return [...new Set(paths)].map((path) => {
    const name = basename(path).toLowerCase();
    const extensions = Object.keys(formats);
    const extension = extensions.find((ending) => name.includes(".") && `.${name}`.endsWith(ending));
    if (extension === undefined) throw failure("unknown-output-format", { path, extensions });
    const cause = onWindows ? faultOfName(name) : undefined;
    if (cause) throw failure("unwritable-output", { path, cause });
    try {
      const first = extension === ".pvd" ? instantName(path, 0, 0) : pieceName(path, 0);
      const members = isIndex(path) ? [first, ...presentMembers(path)] : [];
      checkReplaceable([path, ...members.map((member) => beside(path, member))], problem);
      probeFolder(path);
    } catch (error) {
      throw unwritable(path, error);
    }
    return { path, extension, format: formats[extension] };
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
      await write(output.path, await render(output));
      written.push(output.path);
    } catch (error) {
      failures.push(...diagnosticsOf(error));
    }
  }
  return { written, failures };
}

async function write(path: string, content: FileContent): Promise<void> {
  try {
    if (typeof content === "string" || !("members" in content)) return await replaceFiles([{ path, content }]);
    // What is left of a longer series would pass for the end of this one.
    const names = new Set(content.members.map(({ name }) => name));
    const present = presentMembers(path);
    const mayHaveOutdated = existsSync(path) && present.some((name) => !names.has(name));
    const outdated = mayHaveOutdated ? listedBy(path, present).filter((name) => !names.has(name)) : [];
    const members = content.members.map((member) => ({ path: beside(path, member.name), content: member.content }));
    await replaceFiles(
      [...members, { path, content: content.index }],
      outdated.map((name) => beside(path, name)),
    );
  } catch (error) {
    throw unwritable(path, error);
  }
}

/** The files that a series at `path` may replace, however many steps it has. */
function presentMembers(path: string): string[] {
  return readdirSync(dirname(path)).filter((name) => isMemberName(path, name));
}

/** Those of `names` that the index at `path` lists, itself or through the .pvtu files among them. */
function listedBy(path: string, names: string[]): string[] {
  const listed = listedIn(readFileSync(path, "utf8"), names);
  const below = listed.filter(isIndex).map((name) => readFileSync(beside(path, name), "utf8"));
  return [...listed, ...listedIn(below.join(""), names)];
}

function beside(path: string, name: string): string {
  return join(dirname(path), name);
}

function checkReplaceable(paths: string[], problem: ProblemFile): void {
  let read: string[] | undefined;
  for (const path of paths) {
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (!existing) continue;
      const cause = `it is ${existing.isDirectory() ? "a folder" : "not a plain file"}`;
      if (!existing.isFile()) throw failure("unwritable-output", { path, cause });
      if ((read ??= filesRead(problem)).includes(realpathSync.native(path))) throw failure("output-is-input", { path });
      accessSync(path, constants.W_OK);
    } catch (error) {
      throw unwritable(path, error);
    }
  }
}

/**
 * The real paths of the problem file, and of the files that it names in file(…) and samples(…). Only the system's own
 * realpath gives one spelling where the case of a name does not matter.
 */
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
      return [realpathSync.native(file)];
    } catch {
      return [];
    }
  });
}

function unwritable(path: string, error: unknown): OcpError {
  return error instanceof OcpError ? error : failure("unwritable-output", { path, cause: causeOf(error, NO_FOLDER) });
}
