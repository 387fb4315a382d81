// Runs the editor grammar in the engine that VS Code uses.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () =>
    JSON.parse(readFileSync(new URL("../../editors/vscode/ocp.tmLanguage.json", import.meta.url), "utf8")),
});
const grammar = await registry.loadGrammar("source.ocp");

function coloured(line) {
  return grammar
    .tokenizeLine(line, textmate.INITIAL)
    .tokens.filter(({ scopes }) => scopes.length > 1)
    .map(
      ({ startIndex, endIndex, scopes }) =>
        `${line.slice(startIndex, endIndex)} ${scopes[1].split(".").slice(0, 2).join(".")}`,
    );
}

test.each([
  ["subject to", ["subject to keyword.other"]],
  ["let α2 = 1e−3", ["let keyword.other", "α2 variable.other", "= keyword.operator", "1e−3 constant.numeric"]],
  ["letter × π", ["letter variable.other", "× keyword.operator", "π constant.language"]],
  ["sin(sin)", ["sin support.function", "( punctuation.ocp", "sin variable.other", ") punctuation.ocp"]],
  [
    "on “a # b” or boundary # if",
    [
      "on keyword.control",
      "“a # b” string.quoted",
      "or keyword.control",
      "boundary constant.language",
      "# if comment.line",
    ],
  ],
  ["start y", ["start keyword.other", "y variable.other"]],
  ["report a", ["report keyword.other", "a variable.other"]],
  ["maximize -P", ["maximize keyword.other", "- keyword.operator", "P variable.other"]],
  ["time [,", ["time keyword.other", "[ punctuation.ocp", ", punctuation.ocp"]],
  ["time = start", ["time variable.other", "= keyword.operator", "start variable.other"]],
  [
    "control steady uniform steady",
    ["control keyword.other", "steady variable.other", "uniform storage.modifier", "steady storage.modifier"],
  ],
  ["control u on steady", ["control keyword.other", "u variable.other", "on keyword.control", "steady variable.other"]],
  ["let uniform", ["let keyword.other", "uniform variable.other"]],
  ["dt(", ["dt support.function", "( punctuation.ocp"]],
  ["x1**only", ["x1 constant.language", "** invalid.illegal", "only variable.other"]],
])("%s", (line, expected) => expect(coloured(line)).toEqual(expected));
