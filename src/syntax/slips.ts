// Words a syntax error: works out what the writer probably meant, and says how to write that.
import type { IToken, TokenType } from "chevrotain";
import { rangeOf } from "../../grammar/nodes.js";
import * as t from "../../grammar/tokens.js";
import { closest, listed } from "../diagnostics/suggest.js";
import { FUNCTIONS, STATEMENTS } from "./builtins.js";
import { isCloser, isOpener } from "./lines.js";
import { cover } from "./positions.js";
import type { Report } from "./report.js";

/** The parser stopped at `tokens[index]`, which is past the last token if the statement ended too soon. */
export interface Stop {
  tokens: IToken[];
  index: number;
  expected: string;
}

const SYNONYMS: [RegExp, string][] = [
  [/^(parameters?|const|constant)$/, "param"],
  [/^(var|def|define|function|set)$/, "let"],
  [/^(min|cost|objective)$/, "minimize"],
  [/^(max)$/, "maximize"],
  [/^(st|such|subject_?to|constraints?)$/, "subject"],
  [/^(grid)$/, "mesh"],
  [/^(options?)$/, "solver"],
];

const CURES: [RegExp, string][] = [
  [/^(\*\*|\.\^)$/, "write a power with ^, as in x1^2"],
  [/^\.[*/]$/, "leave out the dot: * and / already act point by point"],
  [/^(\/\/|\/\*|%)/, "a comment starts with #"],
  [/^(&&?|∧|∩)$/, "write the word and"],
  [/^[∨∪]$/, "write the word or"],
  [/^[|‖∥]/, "write norm(e) for the L2 norm, abs(e) for the absolute value, and the word or for a choice"],
  [/^[!¬~]$/, "write the word not"],
  [/^:=$/, "write = alone"],
  [/^=<$/, "write <="],
  [/^=>$/, "write >="],
  [/^(<>|~=)$/, "write !="],
  [/^;$/, "write one statement a line, with nothing at its end; a matrix is [[a, b], [b, c]]"],
  [/^\?$/, "write if … then … else …"],
  [/^:$/, "leave out the colon"],
  [/^[{}]$/, "group with ( ), and write lists with [ ]"],
  [/^\\$/, "write names without a backslash; a line goes on by itself after an operator or inside brackets"],
  [/^[∇∆'′″]$/, "write laplace(y), or div(k * grad(y))"],
  [/^∂$/, "write flux(y) for the normal derivative, and boundary for the whole boundary"],
  [/^∫$/, "write integral(e)"],
  [/^√$/, "write sqrt(e)"],
  [/^°$/, "leave out the unit; angles are in radians"],
  [/^\.$/, "write a function by its name alone, as in sin(x1), and a product with *"],
  [/^[\0\ufffd]$/, "save the file as plain text in UTF-8"],
];

/** The statement that a word which starts a line was meant to begin. */
export function intendedKeyword(word: string): string | undefined {
  const synonym = SYNONYMS.find(([pattern]) => pattern.test(word.toLowerCase()));
  const keyword = synonym?.[1] ?? closest(word, STATEMENTS.keys());
  return keyword === word ? undefined : keyword;
}

export function reportSlip(report: Report, stop: Stop): void {
  const { tokens, index, expected } = stop;
  if (
    [unknownStatement, strayCharacter, unbalancedBracket, decimalComma, missingOperator].some((r) => r(report, stop))
  ) {
    return;
  }
  const token = tokens.at(index);
  const found = token ? `"${report.source.brief(rangeOf(token))}"` : "the end of the line";
  report.add("syntax", { expected, found, hint: cure(report, stop) }, rangeOf(token ?? tokens[index - 1]));
}

const is = (token: IToken | undefined, ...types: TokenType[]) => token !== undefined && types.includes(token.tokenType);
const touches = (a: IToken, b: IToken) => rangeOf(a).end === b.startOffset;

function unknownStatement(report: Report, { tokens, index }: Stop): boolean {
  const [first, second] = tokens;
  if (!is(first, t.Name) || index !== 1) return false;
  const abbreviated = /^s\.t\b/i.test(report.source.text.slice(first.startOffset, first.startOffset + 4));
  const keyword = abbreviated ? "subject" : intendedKeyword(first.image);
  const isRelation = tokens.some((token) => is(token, t.On) || /^(laplace|div|flux)$/.test(token.image));
  if (!keyword && (isRelation || !is(second, t.Name))) return false;

  let hint = `a statement starts with ${listed([...STATEMENTS.keys()], "or")}`;
  if (keyword)
    hint = keyword === "subject" ? "write subject to" : `write ${keyword}, as in: ${STATEMENTS.get(keyword)?.usage}`;
  report.add("unknown-statement", { word: abbreviated ? "s.t." : first.image, hint }, rangeOf(first));
  return true;
}

function strayCharacter(report: Report, { tokens, index }: Stop): boolean {
  const token = tokens[index];
  if (!is(token, t.Stray, t.Foreign)) return false;
  if (
    /^["“”„'‘‚]$/.test(token.image) &&
    !(index > 0 && is(tokens[index - 1], t.Name) && touches(tokens[index - 1], token))
  ) {
    report.add("unclosed-text", {}, rangeOf(token));
    return true;
  }
  const text = /^(\/\/|\/\*|%)/.exec(token.image)?.[0] ?? token.image;
  const isInPath = /^[.:\\]/.test(text) && tokens.slice(0, index).some(({ image }) => /^(file|samples)$/.test(image));
  const hint = isInPath ? "put the file name in quotation marks" : CURES.find(([pattern]) => pattern.test(text))?.[1];
  report.add(
    "unexpected-character",
    { text, hint },
    { start: token.startOffset, end: token.startOffset + text.length },
  );
  return true;
}

function unbalancedBracket(report: Report, { tokens, index }: Stop): boolean {
  const open: IToken[] = [];
  for (const token of tokens.slice(0, index)) {
    if (isOpener(token)) open.push(token);
    else if (isCloser(token)) open.pop();
  }
  const [token, opener] = [tokens.at(index), open.at(-1)];
  if (token && isCloser(token) && is(opener, t.OpenRound) !== is(token, t.CloseRound) && opener) {
    const hint = `close "${opener.image}" with "${is(opener, t.OpenRound) ? ")" : "]"}"; bounds are always [lower, upper], even with inf`;
    report.add(
      "unbalanced-bracket",
      { problem: `"${token.image}" does not match "${opener.image}"`, hint },
      rangeOf(token),
    );
  } else if (token && isCloser(token) && !opener) {
    const hint = "remove it, or add the bracket that it should close";
    report.add("unbalanced-bracket", { problem: `this "${token.image}" closes nothing`, hint }, rangeOf(token));
  } else if (opener && tokens.filter(isOpener).length > tokens.filter(isCloser).length) {
    const hint = `add the missing "${is(opener, t.OpenRound) ? ")" : "]"}"`;
    report.add("unbalanced-bracket", { problem: `this "${opener.image}" is never closed`, hint }, rangeOf(opener));
  } else return false;
  return true;
}

function decimalComma(report: Report, { tokens, index }: Stop): boolean {
  // In a list of settings the comma is taken, and the parser stops at the digits after it.
  const at = is(tokens[index], t.Comma) ? index : index - 1;
  const [whole, comma, fraction] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (!is(whole, t.Numeral) || !is(comma, t.Comma) || !is(fraction, t.Numeral)) return false;
  if (!touches(whole, comma) || !touches(comma, fraction) || tokens[at - 3]?.image === "in") return false;
  report.add(
    "decimal-comma",
    { whole: whole.image, fraction: fraction.image },
    cover(rangeOf(whole), rangeOf(fraction)),
  );
  return true;
}

function missingOperator(report: Report, { tokens, index, expected }: Stop): boolean {
  const [before, after] = [tokens[index - 1], tokens[index]];
  const endsValue = is(before, t.Numeral, t.Name, t.CloseRound, t.Superscript);
  if (!endsValue || !is(after, t.Numeral, t.Name, t.OpenRound) || expected === '"="') return false;
  if (index === 2 && is(tokens[0], t.State, t.Control, t.Input)) return false;
  if (is(tokens[0], t.Mesh, t.Solver, t.Time) && is(tokens[index + 1], t.Equals)) return false;
  if (t.reservedWords.has(after.image.toLowerCase()) || /^(subject|at|for|elif|elseif|dx)$/.test(after.image))
    return false;
  if (expected === '"then"' && !touches(before, after)) return false;

  const [left, right] = [before, after].map((token) => report.source.brief(rangeOf(token)));
  let hint = `write ${is(before, t.CloseRound) ? "…" : ""}${left}*${right}${is(after, t.OpenRound) ? "…" : ""}`;
  if (/^(laplace|grad|div|flux|norm|sin|cos|tan|exp|log|sqrt|abs)$/.test(left)) hint = `write ${left}(${right})`;
  else if (is(tokens[index - 2], t.On) && is(before, t.Name))
    hint = left === "the" ? "leave out the" : "join parts with or, and put a group's name in quotation marks";
  else if (is(tokens[0], t.Mesh) && /^x\d*$/.test(right))
    hint = "give the cells along each axis as a list, as in: mesh cells = [64, 32]";
  else if (is(tokens[index - 2], t.Caret) && FUNCTIONS.has(tokens[index - 3]?.image))
    hint = `write ${tokens[index - 3].image}(…)^${left}`;
  else if (is(before, t.Numeral) && is(after, t.Numeral))
    hint = "write a number without spaces, with at most one point";
  else if (is(before, t.Numeral) && index === tokens.length - 1 && !touches(before, after)) {
    hint += `; if ${right} is a unit, leave it out`;
  }
  report.add("missing-operator", { left, right, hint }, cover(rangeOf(before), rangeOf(after)));
  return true;
}

function cure(report: Report, { tokens, index, expected }: Stop): string | undefined {
  const [first, token] = [tokens[0], tokens.at(index)];
  const keyword = STATEMENTS.has(first.image) && !is(first, t.Name) ? first.image : undefined;
  const word = token?.image ?? "";

  if (expected === "a name" && t.reservedWords.has(word)) return `${word} is a keyword, so choose another name`;
  if (is(token, t.Name) && t.reservedWords.has(word.toLowerCase())) return `write ${word.toLowerCase()} in lower case`;
  if (word === "subject") return "start subject to on a line of its own";
  if (word === "elif" || word === "elseif") return "write else if";
  if (word === "dx") return "leave out dx";
  if (is(token, t.Equals) && expected === '"then"') return "compare with ==, or better with < or >";
  if (expected === '"then"' || expected === '"else"' || is(token, t.If))
    return "write if … then … else …, with all three";
  if (is(token, t.OpenSquare) && is(tokens[index - 1], t.Name) && keyword !== "control") {
    return "an entry has one number in each bracket, as in A[1][2], and a function takes round brackets";
  }
  if (is(token, t.Comma) && expected === '")"') return "write a pair in square brackets, as in [0, 1]";
  if (is(token, t.Comma) && index === 2 && keyword === "state") return "a problem has one state";
  if (is(token, t.Comma) && (keyword === "param" || keyword === "let")) return `write one ${keyword} a line`;
  if (is(token, t.OpenRound) && index === 2 && keyword && !/^(mesh|solver|report)$/.test(keyword)) {
    return `leave out the arguments: ${tokens[1].image} may depend on x1, x2 and x3 without them`;
  }
  if ((keyword === "minimize" || keyword === "maximize") && is(token, t.Equals)) {
    const hasEquation = tokens.some(({ image }) => image === "laplace" || image === "div");
    return hasEquation
      ? "write subject to on a line before the equation"
      : `write the cost straight after ${keyword}, with no name`;
  }
  if (
    keyword === "control" &&
    (is(token, t.Name, t.Uniform, t.Steady) || tokens.some((each) => is(each, t.Uniform, t.Steady)))
  )
    return "write the names with commas, then uniform or steady, then the bounds: control P, Q uniform in [lower, upper]";
  if (keyword === "control")
    return "write control u in [lower, upper], or with a part: control u on part in [lower, upper]";
  if (is(token, t.Equals) && index > 3 && (keyword === "region" || keyword === "boundary")) {
    return "compare with ==, or better leave some room, as in: x1 < 0.001";
  }
  if (keyword) return `write it like this: ${STATEMENTS.get(keyword)?.usage}`;

  if (word === "''") return "write derivatives with laplace(y), or div(k * grad(y))";
  if (is(token, t.In) && is(tokens[index + 1], t.OpenSquare)) {
    const line = report.source.brief(cover(rangeOf(first), rangeOf(tokens[tokens.length - 1])));
    return `write lower <= ${first.image} <= upper, or where a control is declared: control ${line}`;
  }
  if (is(token, t.In) && tokens.some((each) => is(each, t.Comparator)) && !tokens.some((each) => is(each, t.Equals)))
    return "a constraint names its part after on";
  if (is(token, t.In) || word === "at" || word === "for") {
    return "the equation holds on the whole domain and needs no place; a boundary condition ends in on, as in: y = 0 on boundary";
  }
  if (is(token, t.Comma)) {
    return tokens.slice(0, index).some((each) => is(each, t.On)) &&
      !tokens.slice(index).some((each) => is(each, t.Equals))
      ? "join parts with or, as in: on left or right"
      : "write the equation, each condition and each constraint on a line of its own";
  }
  if (is(token, t.Equals))
    return "a line has one =; name a piece of the boundary first, as in: boundary inlet = x1 < 0.001";
  return undefined;
}
