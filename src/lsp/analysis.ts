// What the editor's questions are answered from. It works on tokens, so that half-typed lines have answers too.
import type { IToken } from "chevrotain";
import { rangeOf } from "../../grammar/nodes.js";
import * as t from "../../grammar/tokens.js";
import { factsOf } from "../compiler/symbols/mesh-facts.js";
import { checkProblem, DEFAULT_COMPILE_LIMITS } from "../compiler/index.js";
import { organize, type Declaration, type Program } from "../compiler/symbols/program.js";
import { OcpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { isCloser, isOpener, statementTokens } from "../syntax/lines.js";
import { parse } from "../syntax/parse.js";
import { Source } from "../syntax/positions.js";
import { Report } from "../syntax/report.js";
import { canonicalName } from "../../grammar/tree.js";

/** A token, with the statement that it is in. */
export interface Cursor {
  tokens: IToken[];
  index: number;
}

export class Analysis {
  readonly source: Source;
  readonly program: Program;
  /** The sides of the domain's shape. */
  readonly sides: string[];
  readonly diagnostics: readonly Diagnostic[] = [];
  readonly params = new Map<string, number>();
  private readonly statements: IToken[][];

  constructor(text: string) {
    this.source = new Source(text);
    const readable = text.length > DEFAULT_COMPILE_LIMITS.sourceBytes ? "" : text;
    this.statements = statementTokens(readable);
    this.program = organize(parse(readable), new Report(this.source, undefined));
    this.sides = factsOf(this.program)?.groups.flatMap(({ name }) => name ?? []) ?? [];
    try {
      const problem = checkProblem(text);
      this.params = new Map(Object.entries(problem.params));
      this.diagnostics = problem.notices;
    } catch (error) {
      if (!(error instanceof OcpError)) throw error;
      this.diagnostics = error.diagnostics;
    }
  }

  /** The word that the offset is in, or at either end of. */
  wordAt(offset: number): Cursor | undefined {
    const cursor = this.lastTokenBefore(offset + 1);
    if (!cursor) return undefined;
    const index = [cursor.index, cursor.index - 1].find(
      (i) => i >= 0 && isWord(cursor.tokens[i]) && rangeOf(cursor.tokens[i]).end >= offset,
    );
    return index === undefined ? undefined : { ...cursor, index };
  }

  lastTokenBefore(offset: number): Cursor | undefined {
    const tokens = this.statements.findLast(([first]) => first.startOffset < offset);
    return tokens && { tokens, index: tokens.findLastIndex(({ startOffset }) => startOffset < offset) };
  }

  /** What the word refers to, unless it is a keyword, a function or the key of a setting. */
  declarationOf(cursor: Cursor): Declaration | undefined {
    const { tokens, index } = cursor;
    if (tokens[index].tokenType !== t.Name || isCalled(cursor) || isKey(cursor) || isLabel(cursor)) return undefined;
    if (index === 1 && tokens[0].tokenType === t.Report) return undefined;
    return this.program.declarations.get(canonicalName(tokens[index].image));
  }
}

export function isWord(token: IToken): boolean {
  return token.tokenType === t.Name || token.tokenType.name === token.image;
}

export function isCalled({ tokens, index }: Cursor): boolean {
  return tokens.at(index + 1)?.tokenType === t.OpenRound;
}

export function isKey({ tokens, index }: Cursor): boolean {
  return (
    [t.Mesh, t.Solver, t.Domain, t.Time].includes(tokens[0].tokenType) && tokens.at(index + 1)?.tokenType === t.Equals
  );
}

/** The name of an argument, as in sigma = "sd". */
export function isLabel({ tokens, index }: Cursor): boolean {
  return tokens.at(index + 1)?.tokenType === t.Equals && calleeAround(tokens.slice(0, index)) !== undefined;
}

/** The function whose bracket is the last one left open. */
export function calleeAround(before: IToken[]): string | undefined {
  const open: number[] = [];
  before.forEach((token, k) => (isOpener(token) ? open.push(k) : isCloser(token) && open.pop()));
  const last = open.at(-1) ?? 0;
  return last > 0 && before[last].tokenType === t.OpenRound && before[last - 1].tokenType === t.Name
    ? before[last - 1].image
    : undefined;
}
