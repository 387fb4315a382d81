// Messages about the text of a problem file.
import type { Messages } from "./entry.js";

export const syntaxMessages = {
  "source-too-large": {
    about: "The source is longer than the `sourceBytes` limit.",
    text: ({ limit }: { limit: number }) => ({
      message: `the source is larger than the limit of ${limit} bytes`,
      hint: 'keep bulk data in a file and read it with samples("…") or file("…"), or raise limits.sourceBytes',
    }),
  },
  "nesting-too-deep": {
    about: "Brackets, signs, powers or conditionals are nested deeper than the `nesting` limit.",
    text: ({ limit }: { limit?: number }) => ({
      message: `this is nested deeper than ${limit === undefined ? "the compiler can follow" : `the limit of ${limit} levels`}`,
      hint: `name the inner pieces with let${limit === undefined ? "" : ", or raise limits.nesting"}`,
    }),
  },
  "expression-too-large": {
    about: "With each `let` written out, an expression has more operations than the `expressionSize` limit.",
    text: ({ limit }: { limit: number }) => ({
      message: `with its names written out, this expression has more operations than the limit of ${limit}`,
      hint: "simplify it, or raise limits.expressionSize",
    }),
  },
  syntax: {
    about: "A line does not follow the grammar.",
    text: ({ expected, found, hint }: { expected: string; found: string; hint: string | undefined }) => ({
      message: `expected ${expected}, but found ${found}`,
      hint,
    }),
  },
  "unknown-statement": {
    about: "A line starts with a word that begins no statement.",
    text: ({ word, hint }: { word: string; hint: string }) => ({ message: `no statement starts with "${word}"`, hint }),
  },
  "unexpected-character": {
    about: "A character or an operator is not part of the language.",
    text: ({ text, hint }: { text: string; hint: string | undefined }) => ({
      message: `${/[\p{C}\p{M}\ufffd]/u.test(text) ? codePoint(text) : `"${text}"`} is not part of the language`,
      hint,
    }),
  },
  "unclosed-text": {
    about: "A quotation mark has no partner on its line.",
    text: () => ({ message: "this quotation mark is never closed", hint: "close it on the same line" }),
  },
  "unbalanced-bracket": {
    about: "A bracket has no partner, or one of the other kind.",
    text: ({ problem, hint }: { problem: string; hint: string }) => ({ message: problem, hint }),
  },
  "decimal-comma": {
    about: "A number is written with a comma.",
    text: ({ whole, fraction }: { whole: string; fraction: string }) => ({
      message: "a number cannot hold a comma",
      hint: `write ${whole}.${fraction}${/^[1-9]\d{0,2},\d{3}$/.test(`${whole},${fraction}`) ? `, or ${whole}${fraction} if the comma marks thousands` : ""}`,
    }),
  },
  "missing-operator": {
    about: "Two values stand side by side, as in `2x1`.",
    text: ({ left, right, hint }: { left: string; right: string; hint: string }) => ({
      message: `an operator is missing between "${left}" and "${right}"`,
      hint,
    }),
  },
} satisfies Messages;

function codePoint(text: string): string {
  return `the character U+${(text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
