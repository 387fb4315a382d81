// Makes the TextMate grammar, which editors colour by, from the tokens.
import { CONSTANTS, FUNCTIONS, GRID_SIDES, POLYGON_SIDES, SHAPES } from "../../src/syntax/builtins.js";
import {
  Control,
  controlWords,
  highlights,
  NAME_PART,
  NAME_START,
  reservedWords,
  softWords,
  statementWords,
  Subject,
} from "../../grammar/tokens.js";

export function textMateGrammar(): object {
  const word = (words: Iterable<string>) => `(?:${[...words].join("|")})(?!${NAME_PART})`;
  const rule = (scope: string, match: string) => ({ name: `${scope}.ocp`, match });
  const openers = [...statementWords.keys()].map((each) => (each === Subject.name ? `${each}\\s+to` : each));
  const keyword = { 1: { name: "keyword.other.statement.ocp" } };
  const controlKinds = {
    match: `(?<=${NAME_PART}|[)"])(?<!\\bcontrol|\\bon|\\bor|\\band|\\bnot)\\s+(${word(controlWords.keys())})`,
    captures: { 1: { name: "storage.modifier.ocp" } },
  };
  return {
    name: "ocp",
    scopeName: "source.ocp",
    fileTypes: ["ocp"],
    patterns: [
      {
        begin: `^\\s*(${word([Control.name])})`,
        beginCaptures: keyword,
        end: "$",
        patterns: [controlKinds, { include: "$self" }],
      },
      { match: `^\\s*(${word(openers)})`, captures: keyword },
      // These words may be names too, so what follows them decides.
      {
        match: `^\\s*(${word(softWords.keys())})(?=\\s+(?!${word(reservedWords.keys())})${NAME_PART})`,
        captures: keyword,
      },
      { match: "^\\s*(time)(?=\\s*\\[[^\\]]*,)", captures: keyword },
      { match: "^\\s*(maximize)(?=\\s*(?:$|[#(]|-\\S))(?!.*=)", captures: keyword },
      rule("keyword.control", `${word(reservedWords.keys())}|∈`),
      rule("support.function", `${word([...FUNCTIONS.keys(), ...SHAPES.keys()])}(?=\\s*\\()`),
      rule("constant.language", word([...CONSTANTS.keys(), "π", "∞", ...GRID_SIDES, ...POLYGON_SIDES])),
      rule("variable.other", `${NAME_START}${NAME_PART}*`),
      ...highlights.map(({ scope, pattern }) => rule(scope, pattern)),
    ],
  };
}
