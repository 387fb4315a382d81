import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const benchFolder = fileURLToPath(new URL("..", import.meta.url));

export const inBench = (...path: string[]): string => join(benchFolder, ...path);
export const inPackage = (...path: string[]): string => join(benchFolder, "..", ...path);

/** A place in the folder of generated files, which git ignores. */
export function inCache(...path: string[]): string {
  mkdirSync(inBench(".cache"), { recursive: true });
  return inBench(".cache", ...path);
}
