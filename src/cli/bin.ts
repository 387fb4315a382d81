#!/usr/bin/env node
// Starts the bundled command line from V8's cache of its compiled code, which saves most of a small run's time.
// scripts/cache-code.js imports this file to make the cache. It is bundled twice: dist/cli.cjs is the command, as it
// starts without Node's loader of ES modules, and dist/cli.js is the same for those who name it by its path.
import { createRequire } from "node:module";

// Importing a built-in module would load all that it can export, streams included.
const require = createRequire(import.meta.url);
const { readFileSync, statSync } = require("node:fs") as typeof import("node:fs");
const { Script } = require("node:vm") as typeof import("node:vm");
const { fileURLToPath } = require("node:url") as typeof import("node:url");

const bundle = process.env.OCPC_DEBUG ? "command-line-debug.cjs" : "command-line.cjs";
const filename = fileURLToPath(new URL(bundle, import.meta.url));
export const codeCache = filename.replace(/cjs$/, "cache");

/** The first line of a cache. V8's own check lets through that of another build of Node, and then crashes on it. */
export function runtimeStamp(): Buffer {
  const { version, versions, platform, arch, execPath } = process;
  return Buffer.from(`${version} ${versions.v8} ${platform} ${arch} ${statSync(execPath).size}\n`);
}

function ownCache(): Buffer | undefined {
  try {
    const [stamp, saved] = [runtimeStamp(), readFileSync(codeCache)];
    return stamp.equals(saved.subarray(0, stamp.length)) ? saved.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

export const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: ownCache() });

/** The bundle and commander import these at their tops, but most runs use none. */
const SELDOM_USED = ["node:child_process", "node:fs/promises", "node:worker_threads"];

function requireWhenUsed(name: string): unknown {
  if (!SELDOM_USED.includes(name)) return require(name);
  return new Proxy({}, { get: (_, key) => Reflect.get(require(name) as object, key) as unknown });
}

type Bundle = (require: typeof requireWhenUsed, moduleUrl: string) => void;
(script.runInThisContext() as Bundle)(requireWhenUsed, import.meta.url);
