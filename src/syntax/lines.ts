// Splits the tokens of a source into statements.
import type { IToken, TokenType } from "chevrotain";
import * as t from "../../grammar/tokens.js";

const JOINERS = [t.Plus, t.Times, t.Over, t.Caret, t.Comparator, t.Equals, t.Comma, t.And, t.Or, t.Then, t.Else];
const AWAITS_MORE = new Set([...JOINERS, t.Minus, t.Not, t.If, t.On, t.In, t.Minimize]);
const CONTINUES = new Set([...JOINERS, t.On, t.In]);

export const isOpener = (token: IToken) => token.tokenType === t.OpenRound || token.tokenType === t.OpenSquare;
export const isCloser = (token: IToken) => token.tokenType === t.CloseRound || token.tokenType === t.CloseSquare;

/** The tokens of each statement, with keywords marked. */
export function statementTokens(text: string): IToken[][] {
  const statements: IToken[][] = [];
  let current: IToken[] = [];
  let open = 0;
  const begin = () => {
    statements.push((current = []));
    open = 0;
  };

  for (const line of physicalLines(text)) {
    if (current.length === 0 || !continues(current, open, line)) begin();
    for (const token of line) {
      const previous = current.at(-1)?.tokenType;
      if (previous === t.To && token.tokenType !== t.Stray) begin();
      if (current.length === 0) retype(token, t.statementWords.get(token.image));
      else if (previous === t.Subject && token.image === "to") retype(token, t.To);

      if (isOpener(token)) open++;
      if (isCloser(token)) {
        open = Math.max(0, open - 1);
        // A list that is written over several lines often ends in a comma.
        if (previous === t.Comma) current.pop();
      }
      current.push(token);
    }
  }
  return statements;
}

function continues(statement: IToken[], open: number, line: IToken[]): boolean {
  const last = statement[statement.length - 1].tokenType;
  const first = line[0].tokenType;
  if (last === t.To || plainlyStartsStatement(line)) return false;
  if (open > 0 || AWAITS_MORE.has(last) || CONTINUES.has(first)) return true;
  return first === t.Minus && statement[0].tokenType === t.Minimize;
}

/** No expression goes on like this, so a bracket that was left open spoils one statement only. */
function plainlyStartsStatement([first, second]: IToken[]): boolean {
  return first.image === "minimize" || (t.statementWords.has(first.image) && second?.tokenType === t.Name);
}

function physicalLines(text: string): IToken[][] {
  const lines: IToken[][] = [];
  let line: IToken[] = [];
  for (const token of t.lexer.tokenize(text).tokens) {
    if (token.tokenType === t.LineBreak) line = [];
    else if (token.tokenType !== t.Space && token.tokenType !== t.Comment) {
      retype(token, token.image === "∈" ? t.In : t.reservedWords.get(token.image));
      if (line.length === 0) lines.push(line);
      line.push(token);
    }
  }
  return lines;
}

function retype(token: IToken, type: TokenType | undefined): void {
  if (type?.tokenTypeIdx === undefined) return;
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx;
}
