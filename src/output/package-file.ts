import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** A font or a style sheet from a dependency, wherever the package manager has put it. */
export function readPackageFile(specifier: string): Buffer {
  return readFileSync(createRequire(import.meta.url).resolve(specifier));
}
