// An ESLint rule against import circles. Unlike that of eslint-plugin-import, it counts imports of types too.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

/** The project's own files that a text imports, each with the offset of its name. */
function importsOf(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/\.js$/, ".ts")), offset: pos }))
    .filter(({ target }) => existsSync(target));
}

const known = new Map();

function targetsOf(file) {
  const text = readFileSync(file, "utf8");
  if (known.get(file)?.text !== text) known.set(file, { text, imports: importsOf(file, text) });
  return known.get(file).imports.map(({ target }) => target);
}

/** A chain of imports from one file to another. `seen` holds the files that lead nowhere. */
function chain(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const target of targetsOf(from)) {
    const rest = chain(target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noImportCircle = {
  meta: { type: "problem", schema: [], messages: { circle: "This import closes a circle: {{files}}." } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const seen = new Set();
      for (const { target, offset } of importsOf(filename, sourceCode.text)) {
        const files = chain(target, filename, seen)?.map((file) => relative(cwd, file));
        if (files)
          context.report({
            loc: sourceCode.getLocFromIndex(offset),
            messageId: "circle",
            data: { files: files.join(" → ") },
          });
      }
    },
  }),
};
