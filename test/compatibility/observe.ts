// What a built package offers its users, as plain data.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const baseDir = fileURLToPath(new URL("released/", import.meta.url));
export const sourceOf = (name) => readFileSync(join(baseDir, `${name}.ocp`), "utf8");
export const libraryAt = (root) => import(pathToFileURL(join(root, "dist/index.js")).href);

/** Lines such as "terms[].value: number", one for each leaf. */
export function fieldsOf(value, path = "") {
  if (Array.isArray(value) && value.length > 0)
    return [...new Set(value.flatMap((item) => fieldsOf(item, `${path}[]`)))];
  const kind = Object.prototype.toString.call(value).slice(8, -1).replace("Async", "");
  if (kind !== "Object") return [`${path}: ${kind}`];
  return Object.getOwnPropertyNames(value).flatMap((key) => fieldsOf(value[key], path ? `${path}.${key}` : key));
}

/** The figures of a result that no change of method may move. */
export function figuresOf({ status, objective, terms, misfits, errors, mesh, unknowns, freeBoundary }) {
  return {
    status,
    objective,
    terms: terms.map(({ text, value }) => ({ text, value })),
    misfits: misfits.map(({ absolute, relative }) => ({ absolute, relative })),
    errors,
    mesh: { nodes: mesh.nodes, cellCount: mesh.cellCount, measure: mesh.measure },
    unknowns: { state: unknowns.state, control: unknowns.control },
    freeBoundary: freeBoundary && { measure: freeBoundary.measure, parts: freeBoundary.parts },
  };
}

export async function observeLibrary(root) {
  const library = await libraryAt(root);
  const problem = library.compile(sourceOf("language"), { file: "language.ocp", baseDir, allowOutsideBaseDir: false });
  const solver = await problem.prepare({ params: { t: 1 }, refine: 0, limits: library.defaultLimits });
  const iterations = [];
  const { signal } = new AbortController();
  const onProgress = (iteration) => iterations.push(iteration);
  const result = await solver.solve({ fields: "all", warmStart: false, threads: 1, signal, onProgress });
  solver.close();
  const { name, code, diagnostics } = await library.solve("state y\nstate", { file: "a.ocp" }).catch((error) => error);
  const index = readFileSync(join(root, "src/index.ts"), "utf8");
  return {
    exports: Object.keys(library),
    types: [...index.matchAll(/^export (?:type )?\{(.*?)\}/gms)].flatMap(
      ([, names]) => names.match(/\b[A-Z]\w+/g) ?? [],
    ),
    limits: fieldsOf(library.defaultLimits),
    problem: fieldsOf(problem),
    solver: fieldsOf(solver),
    result: fieldsOf(result),
    iteration: fieldsOf(iterations),
    error: fieldsOf({ name, code, diagnostics }),
    plan: Object.keys(await problem.plan()),
  };
}

export function observeCommands(root) {
  const cwd = mkdtempSync(join(tmpdir(), "ocpc-"));
  const printed = (status, ...args) => {
    const ended = spawnSync(process.execPath, [join(root, "dist/cli.js"), ...args], { cwd, encoding: "utf8" });
    if (ended.status !== status) throw new Error(`ocpc ${args.join(" ")} ended with ${ended.status}: ${ended.stderr}`);
    return ended.stdout;
  };
  const json = (...args) => JSON.parse(printed(...args, "--json"));
  const flagsOf = (...command) => [...new Set(printed(0, ...command, "--help").match(/(?<= )--\w+/g))];
  const written = (name) => readFileSync(join(cwd, name), "latin1");
  const headingsOf = (name) => written(name).split("\n")[0].split(",");
  const outputs = (name, ...extensions) => extensions.flatMap((extension) => ["--out", `${name}.${extension}`]);
  const [language, square] = ["language", "square"].map((name) => join(baseDir, `${name}.ocp`));
  const common =
    "--method pdas --tolerance 1e-9 --solver max_iterations=50 --refine 0 --threads 1 --limit nodes=1e6".split(" ");
  try {
    printed(0, "init", "first");
    return {
      commands: printed(0, "--help")
        .match(/(?<=^ {2})[a-z]+\b(?= )/gm)
        .filter((word) => word !== "ocpc"),
      ...Object.fromEntries(["run", "check", "plan", "study", "lsp"].map((name) => [`${name} flags`, flagsOf(name)])),
      flags: flagsOf(),
      run: fieldsOf(
        json(0, "run", language, ...common, "--quiet", "--verbose", ...outputs("run", "csv", "vtu", "png", "html")),
      ),
      "run columns": headingsOf("run.csv"),
      "run arrays": written("run.vtu").match(/(?<=<DataArray [^>]*Name=")\w+/g),
      unconverged: fieldsOf(json(1, "run", "first.ocp", "--method", "ihadmm", "--solver", "max_iterations=1").reason),
      check: fieldsOf(json(0, "check", square, ...common, "--quiet")),
      "failed check": fieldsOf(json(2, "check", square, "--set", "alpha=0", "--method", "pdas")),
      plan: Object.keys(json(0, "plan", square, ...common)),
      study: fieldsOf(
        json(
          0,
          "study",
          square,
          "--set",
          "n=4",
          "--levels",
          "2",
          "--methods",
          "pdas,ihadmm",
          ...outputs("study", "csv", "md", "txt", "json", "html"),
        ),
      ),
      "study columns": headingsOf("study.csv"),
    };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
