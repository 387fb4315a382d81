// Bundles the sources into dist/. Files are renamed into place, so programs that run from it meanwhile are safe.
// With --clean, the chunks of earlier builds are removed.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const manifestOf = (folder) => JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));

// Every run loads these, and chevrotain's hundreds of modules would take longer to load than a small solve takes.
const BUNDLED = ["chevrotain", "commander"];
const ES_MODULES_ONLY = ["d3-scale-chromatic", "delaunator", "fast-png", "robust-predicates"];
const { dependencies, devDependencies } = manifestOf(".");
const allBut = (names) => Object.keys({ ...dependencies, ...devDependencies }).filter((name) => !names.includes(name));
const forNode = { platform: "node", target: "node20.19" };
const asCommonJs = {
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
};
const shared = { absWorkingDir: root, outdir: dist, bundle: true, write: false, metafile: true, logLevel: "warning" };

/** The command line is one script, so that V8 can cache its compiled code. It cannot require ES modules. */
function commandLine(name, minifying) {
  return build({
    ...shared,
    ...forNode,
    ...asCommonJs,
    ...minifying,
    entryPoints: { [name]: "src/cli/main.ts" },
    external: allBut([...BUNDLED, ...ES_MODULES_ONLY]),
    banner: { js: "(function (require, moduleUrl) {" },
    footer: { js: "})" },
    lineLimit: 200,
  });
}

const builds = await Promise.all([
  build({
    ...shared,
    ...forNode,
    entryPoints: { index: "src/index.ts" },
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    external: allBut(BUNDLED),
  }),
  build({
    ...shared,
    ...forNode,
    entryPoints: {
      cli: "src/cli/bin.ts",
      platform: "src/runtime/platform.ts",
      keeper: "src/runtime/ranks/keeper.ts",
      rank: "src/runtime/ranks/rank.ts",
    },
    format: "esm",
  }),
  build({
    ...shared,
    ...forNode,
    ...asCommonJs,
    entryPoints: { cli: "src/cli/bin.ts" },
  }),
  // One script loads in a fraction of the time of many ES modules, and a worker loads it for every large file.
  build({
    ...shared,
    ...forNode,
    ...asCommonJs,
    entryPoints: { "read-worker": "src/runtime/read-worker.ts" },
    external: allBut(ES_MODULES_ONLY),
  }),
  // The shorter it is the sooner it starts. The other keeps its names, for the stacks that OCPC_DEBUG shows.
  commandLine("command-line", { minify: true }),
  commandLine("command-line-debug", { minifyWhitespace: true }),
  build({
    ...shared,
    entryPoints: ["src/output/report/page/report-page.ts", "src/output/report/page/report-page.css"],
    target: "es2022",
    format: "iife",
    minify: true,
  }),
]);

function licences() {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = manifestOf(folder);
    const files = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
    const texts = files.map((file) => readFileSync(join(root, folder, file), "utf8").trim());
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  return ["The files in this folder include code from these packages.", ...notices].join(`\n\n${"-".repeat(80)}\n\n`);
}

/** esbuild leaves other characters in regular expressions, and one of them makes the whole script slow to decode. */
function inAscii({ path, text }) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return { path, contents: text.replace(/[\u0080-\uffff]/g, escaped) };
}

const isChunk = ({ path }) => dirname(path) !== dist;
const outputs = [
  ...builds
    .flatMap(({ outputFiles }) => outputFiles)
    .map((file) => (file.path.endsWith(".cjs") ? inAscii(file) : file)),
  { path: join(dist, "THIRD-PARTY-LICENSES.txt"), contents: licences() },
];
if (process.argv.includes("--clean")) rmSync(dist, { recursive: true, force: true });
// V8 checks only the length of the source that a cache was made from.
rmSync(join(dist, "command-line.cache"), { force: true });
mkdirSync(join(dist, "chunks"), { recursive: true });
for (const { path, contents } of [...outputs.filter(isChunk), ...outputs.filter((output) => !isChunk(output))]) {
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, contents, { mode: /^cli\.c?js$/.test(basename(path)) ? 0o755 : 0o644 });
  renameSync(draft, path);
}

spawnSync(process.execPath, ["scripts/cache-code.js"], { cwd: root });
