// Makes the TextMate grammar, which editors colour by, from the tokens.
import { CONSTANTS, FUNCTIONS, GRID_SIDES, POLYGON_SIDES, SHAPES } from "../../src/syntax/builtins.js";
import { highlights, NAME_PART, NAME_START, reservedWords, statementWords, Subject } from "../../grammar/tokens.js";

export function textMateGrammar(): object {
  const word = (words: Iterable<string>) => `(?:${[...words].join("|")})(?!${NAME_PART})`;
  const rule = (scope: string, match: string) => ({ name: `${scope}.ocp`, match });
  const openers = [...statementWords.keys()].map((each) => (each === Subject.name ? `${each}\\s+to` : each));
  return {
    name: "ocp",
    scopeName: "source.ocp",
    fileTypes: ["ocp"],
    patterns: [
      { match: `^\\s*(${word(openers)})`, captures: { 1: { name: "keyword.other.statement.ocp" } } },
      rule("keyword.control", `${word(reservedWords.keys())}|∈`),
      rule("support.function", `${word([...FUNCTIONS.keys(), ...SHAPES.keys()])}(?=\\s*\\()`),
      rule("constant.language", word([...CONSTANTS.keys(), "π", "∞", ...GRID_SIDES, ...POLYGON_SIDES])),
      rule("variable.other", `${NAME_START}${NAME_PART}*`),
      ...highlights.map(({ scope, pattern }) => rule(scope, pattern)),
    ],
  };
}
