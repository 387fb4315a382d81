// Reading the files that a source names, and only those that it may.
import { constants } from "node:fs";
import { open, realpath } from "node:fs/promises";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { failure } from "../diagnostics/catalogue.js";
import { OcpError } from "../diagnostics/diagnostic.js";
import type { Operation } from "./operation.js";

/** Small enough that other users of libuv's pool get their turn. */
const READ_BYTES = 2 ** 24;
/** A link put in place since the path was resolved is not followed, and a pipe does not block. */
const OPEN_FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "its name is too long",
  ERR_INVALID_ARG_VALUE: "its name is not a valid path",
};

/**
 * The bytes have a buffer of their own, which may be transferred. No message reveals where `baseDir` is.
 * `onSize` is called before they are read, and never once the operation has stopped.
 */
export async function readNamedFile(
  path: string,
  operation: Operation,
  onSize: (bytes: number) => void,
): Promise<Uint8Array<ArrayBuffer>> {
  const read = async () => {
    try {
      return await readWhole(await locate(path, operation), path, operation, onSize);
    } catch (error) {
      if (error instanceof OcpError) throw error;
      if (error instanceof RangeError) throw failure("out-of-memory", { detail: `"${path}" does not fit in memory` });
      const { code = "an unknown error" } = error as NodeJS.ErrnoException;
      throw failure("unreadable-file", { path, reason: REASONS[code] ?? `the system reports ${code}` });
    }
  };
  return operation.wait(read());
}

async function locate(path: string, { settings: { baseDir, allowOutsideBaseDir } }: Operation): Promise<string> {
  if (baseDir === undefined) throw failure("no-base-dir", { path });
  const named = resolve(baseDir, path);
  if (allowOutsideBaseDir) return realpath(named);
  const realBase = await realpath(baseDir);
  // The name is judged before the disk is asked, so that the answer does not tell which outside files exist.
  if (isBelow(baseDir, named) || isBelow(realBase, named)) {
    const real = await realpath(named);
    if (isBelow(realBase, real)) return real;
  }
  throw failure("outside-base-dir", { path });
}

function isBelow(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

async function readWhole(
  real: string,
  path: string,
  operation: Operation,
  onSize: (bytes: number) => void,
): Promise<Uint8Array<ArrayBuffer>> {
  const file = await open(real, OPEN_FLAGS);
  try {
    const stats = await file.stat();
    if (!stats.isFile()) {
      throw failure("unreadable-file", {
        path,
        reason: stats.isDirectory() ? REASONS.EISDIR : "it is not a plain file",
      });
    }
    const limit = operation.limits.fileBytes;
    if (stats.size > limit) throw failure("file-too-large", { path, bytes: stats.size, limit });
    const bytes = new Uint8Array(stats.size);
    operation.throwIfStopped();
    onSize(bytes.length);
    let filled = 0;
    while (filled < bytes.length) {
      operation.throwIfStopped();
      const { bytesRead } = await file.read(bytes, filled, Math.min(READ_BYTES, bytes.length - filled), filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return bytes.subarray(0, filled);
  } finally {
    await file.close();
  }
}
