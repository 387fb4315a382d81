// The built library, for the cases that solve inside this process.
import { pathToFileURL } from "node:url";
import type * as Ocpc from "../../src/index.js";
import { inPackage } from "./paths.js";

export const loadLibrary = () => import(pathToFileURL(inPackage("dist", "index.js")).href) as Promise<typeof Ocpc>;

export async function converged(solving: Promise<Ocpc.Result>): Promise<Ocpc.Result> {
  const result = await solving;
  if (result.status !== "converged") throw new Error(`A solve ended as ${result.status}: ${result.reason}`);
  return result;
}
