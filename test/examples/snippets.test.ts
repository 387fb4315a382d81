// Runs the problems in the manual. A block marked
//   ocp             is a whole problem, which must converge; its paths start from examples/;
//   ocp fragment    is some whole statements, which must parse;
//   ocp error=code  must be refused with that code.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compile, solve } from "../../src/index.js";
import { parse } from "../../src/syntax/parse.js";

const root = new URL("../../", import.meta.url);
const baseDir = new URL("examples/", root);
const isPage = (file) => file.endsWith(".md");
const pages = ["", "docs/"].flatMap((folder) =>
  readdirSync(new URL(folder, root))
    .filter(isPage)
    .map((file) => folder + file),
);

const snippets = pages.flatMap((page) => {
  const text = readFileSync(new URL(page, root), "utf8");
  return [...text.matchAll(/^ *```ocp\b(.*)\r?\n([^]*?)^ *```/gm)].map(({ 1: mark, 2: source, index }) => ({
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    mark: mark.trim(),
    source,
  }));
});
const marked = (pattern) => snippets.filter(({ mark }) => pattern.test(mark));

describe("the manual's snippets", () => {
  it("are found, and all have a known mark", () => {
    expect(marked(/^$/).length).toBeGreaterThan(0);
    expect(snippets).toEqual(marked(/^(|fragment|error=[a-z-]+)$/));
  });

  it.each(marked(/^$/))("$place converges", async ({ source }) => {
    const problem = compile(source, { baseDir });
    const inputs = Object.fromEntries(problem.inputs.map((name) => [name, (x1, x2) => 1 + Math.sin(x1 + 2 * x2) / 2]));
    expect((await problem.solve({ inputs, fields: "none" })).status).toBe("converged");
  });

  it.each(marked(/^fragment$/))("$place parses", ({ source }) => {
    const statements = parse(source);
    expect(statements).not.toEqual([]);
    expect(statements.filter(({ kind }) => kind === "broken")).toEqual([]);
  });

  it.each(marked(/^error=/))("$place is refused with $mark", async ({ source, mark }) => {
    await expect(solve(source, { baseDir })).rejects.toMatchObject({ code: mark.slice("error=".length) });
  });
});
