// Turns tokens into nodes of the syntax tree.
import type { IToken } from "chevrotain";
import {
  canonicalName,
  normalized,
  type Chain,
  type Comparator,
  type Expression,
  type Name,
  type Range,
} from "./tree.js";

export function rangeOf(token: IToken): Range {
  return { start: token.startOffset, end: token.startOffset + token.image.length };
}

export function nameNode(token: IToken): Name {
  return { kind: "name", name: canonicalName(token.image), text: normalized(token.image), ...rangeOf(token) };
}

const FRACTIONS: Record<string, number> = { "¼": 0.25, "½": 0.5, "¾": 0.75 };

/** Reads numerals and superscripts alike. */
export function numberNode(token: IToken): Expression {
  const value = FRACTIONS[token.image] ?? Number(token.image.normalize("NFKC").replace(/[−–‐]/, "-"));
  return { kind: "number", value, ...rangeOf(token) };
}

/** A backslash is an ordinary character, so that Windows paths need no care. */
export function textNode(token: IToken): Expression {
  return { kind: "text", value: token.image.slice(1, -1), ...rangeOf(token) };
}

const COMPARATORS: Record<string, Comparator> = { "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=" };

export function comparatorOf(token: IToken): Comparator {
  return COMPARATORS[token.image] ?? token.image;
}

/** A chain of one operand is that operand. */
export function chainNode<Kind, Operator>(
  kind: Kind,
  operands: Expression[],
  operators: Operator[],
): Expression | Chain<Kind, Operator> {
  if (operands.length === 1) return operands[0];
  return { kind, operands, operators, start: operands[0].start, end: operands[operands.length - 1].end };
}
