#!/usr/bin/env node
// Starts the bundled command line from V8's cache of its compiled code, which saves most of a small run's time.
// V8 ignores a cache that another version of it made. The build imports this file to make the cache.
import { createRequire } from "node:module";

// Importing a built-in module would load all that it can export, streams included.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require("node:fs") as typeof import("node:fs");
const { Script } = require("node:vm") as typeof import("node:vm");

const filename = require.resolve("./command-line.cjs");
export const codeCache = filename.replace(/cjs$/, "cache");
const cachedData = existsSync(codeCache) ? readFileSync(codeCache) : undefined;
export const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });

type Bundle = (require: NodeJS.Require, moduleUrl: string) => void;
(script.runInThisContext() as Bundle)(require, import.meta.url);
