// From text to statements.
import type { IToken } from "chevrotain";
import { nameNode, rangeOf } from "../../grammar/nodes.js";
import { NestedTooDeeply } from "../../grammar/expression-parser.js";
import { StatementParser } from "../../grammar/parser.js";
import * as t from "../../grammar/tokens.js";
import { statementTokens } from "./lines.js";
import { DEFAULT_NESTING } from "./nesting.js";
import { cover, Source } from "./positions.js";
import { Report } from "./report.js";
import { intendedKeyword, reportSlip } from "./slips.js";
import type { BrokenStatement, Statement } from "../../grammar/tree.js";

let parser: StatementParser | undefined;

/** The statements of a source. A line that does not parse gives a "broken" one. */
export function parse(text: string): Statement[] {
  return parseStatements(new Report(new Source(text), undefined), DEFAULT_NESTING);
}

export function parseStatements(report: Report, nesting: number): Statement[] {
  const statements: Statement[] = [];
  for (const tokens of statementTokens(report.source.text)) {
    if (report.full) break;
    statements.push(parseStatement(tokens, report, nesting) ?? broken(tokens));
  }
  return statements;
}

function parseStatement(tokens: IToken[], report: Report, nesting: number): Statement | undefined {
  parser ??= new StatementParser();
  try {
    const statement = parser.parse(tokens, nesting);
    if (statement && !hidesKeyword(statement, tokens[0])) return statement;
    const fault = parser.errors.at(0);
    const index = fault ? tokens.indexOf(fault.token) : 1;
    reportSlip(report, { tokens, index: index < 0 ? tokens.length : index, expected: fault?.message ?? '"="' });
  } catch (error) {
    // With the limit raised far enough, the stack runs out first.
    if (error instanceof RangeError) report.add("nesting-too-deep", {}, rangeOf(tokens[0]));
    else if (error instanceof NestedTooDeeply) report.add("nesting-too-deep", { limit: nesting }, rangeOf(error.token));
    else throw error;
  } finally {
    parser.input = [];
  }
  return undefined;
}

/** "minimise -cost", and "Minimize" on a line of its own, would parse as expressions. */
function hidesKeyword(statement: Statement, first: IToken): boolean {
  if (statement.kind !== "relation" || statement.right || statement.left.kind === "comparison") return false;
  return first.tokenType === t.Name && intendedKeyword(first.image) !== undefined;
}

function broken(tokens: IToken[]): BrokenStatement {
  const [first] = tokens;
  const keyword =
    first.tokenType !== t.Name && first.tokenType.name === first.image ? first.image : intendedKeyword(first.image);
  const declares = /^(param|let|input|region|boundary|state|control)$/.test(keyword ?? "");
  const names: IToken[] = [];
  for (
    let k = 1;
    declares && tokens[k]?.tokenType === t.Name && (k === 1 || tokens[k - 1].tokenType === t.Comma);
    k += 2
  )
    names.push(tokens[k]);
  return {
    kind: "broken",
    keyword,
    names: names.map(nameNode),
    ...cover(rangeOf(first), rangeOf(tokens[tokens.length - 1])),
  };
}
