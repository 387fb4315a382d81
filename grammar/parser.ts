// The grammar of one statement. src/syntax/lines.ts decides where statements end.
import type { IToken } from "chevrotain";
import { ExpressionParser } from "./expression-parser.js";
import { nameNode } from "./nodes.js";
import * as t from "./tokens.js";
import type { Setting, Statement } from "./tree.js";

export class StatementParser extends ExpressionParser {
  /** Checking the grammar takes longer than parsing a file, so only the tests ask for it. */
  constructor({ validate = false } = {}) {
    super(validate);
    this.performSelfAnalysis();
  }

  /** A fault is left in `errors`. */
  parse(tokens: IToken[], nesting: number): Statement | undefined {
    this.input = tokens;
    this.depth = 0;
    this.deepest = nesting;
    const statement = this.statement();
    return this.errors.length > 0 ? undefined : statement;
  }

  private readonly statement = this.RULE("statement", (): Statement =>
    this.OR<Statement>([
      { ALT: () => this.SUBRULE(this.definition) },
      { ALT: () => this.SUBRULE(this.field) },
      { ALT: () => this.SUBRULE(this.controlField) },
      { ALT: () => this.SUBRULE(this.formula) },
      { ALT: () => this.SUBRULE(this.settings) },
      { ALT: () => this.SUBRULE(this.timeSpan) },
      { ALT: () => this.SUBRULE(this.heading) },
      { ALT: () => this.SUBRULE(this.relation) },
    ]),
  );

  private readonly definition = this.RULE("definition", (): Statement => {
    const keyword = this.keyword(["param", "let", "region", "boundary", "exact", "start", "report"]);
    const name = this.CONSUME(t.Name);
    this.CONSUME(t.Equals);
    const value = this.SUBRULE(this.expression);
    return this.ACTION(() => ({ kind: keyword.kind, name: nameNode(name), value, ...this.since(keyword.token) }));
  });

  private readonly field = this.RULE("field", (): Statement => {
    const keyword = this.keyword(["state", "input"]);
    const name = this.CONSUME(t.Name);
    return this.ACTION(() => ({ kind: keyword.kind, name: nameNode(name), ...this.since(keyword.token) }));
  });

  private readonly controlField = this.RULE("controlField", (): Statement => {
    const keyword = this.CONSUME(t.Control);
    const names: IToken[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => names.push(this.CONSUME(t.Name)) });
    const kinds: IToken[] = [];
    this.MANY(() => kinds.push(this.SUBRULE(this.controlKind)));
    const part = this.OPTION(() => {
      this.CONSUME(t.On);
      const found = this.SUBRULE(this.expression);
      this.MANY2(() => kinds.push(this.SUBRULE2(this.controlKind)));
      return found;
    });
    const bounds = this.OPTION2(() => (this.CONSUME(t.In), this.SUBRULE2(this.expression)));
    return this.ACTION(() => {
      const [uniform, steady] = [t.Uniform, t.Steady].map((type) => kinds.some(({ tokenType }) => tokenType === type));
      return { kind: "control", names: names.map(nameNode), uniform, steady, part, bounds, ...this.since(keyword) };
    });
  });

  private readonly controlKind = this.RULE("controlKind", (): IToken =>
    this.OR([{ ALT: () => this.CONSUME(t.Uniform) }, { ALT: () => this.CONSUME(t.Steady) }]),
  );

  private readonly formula = this.RULE("formula", (): Statement => {
    const keyword = this.keyword(["domain", "minimize", "maximize"]);
    const value = this.SUBRULE(this.expression);
    return this.ACTION(() => ({ kind: keyword.kind, value, ...this.since(keyword.token) }));
  });

  private readonly settings = this.RULE("settings", (): Statement => {
    const keyword = this.keyword(["mesh", "solver"]);
    const settings: Setting[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => settings.push(this.SUBRULE(this.setting)) });
    return this.ACTION(() => ({ kind: keyword.kind, settings, ...this.since(keyword.token) }));
  });

  private readonly timeSpan = this.RULE("timeSpan", (): Statement => {
    const keyword = this.CONSUME(t.Time);
    const range = this.SUBRULE(this.expression);
    const settings: Setting[] = [];
    this.MANY(() => (this.CONSUME(t.Comma), settings.push(this.SUBRULE(this.setting))));
    return this.ACTION(() => ({ kind: "time", range, settings, ...this.since(keyword) }));
  });

  private readonly setting = this.RULE("setting", (): Setting => {
    const key = this.CONSUME(t.Name);
    this.CONSUME(t.Equals);
    const value = this.SUBRULE(this.expression);
    return this.ACTION(() => ({ key: nameNode(key), value }));
  });

  private readonly heading = this.RULE("heading", (): Statement => {
    const keyword = this.CONSUME(t.Subject);
    this.CONSUME(t.To);
    return this.ACTION(() => ({ kind: "subject", ...this.since(keyword) }));
  });

  private readonly relation = this.RULE("relation", (): Statement => {
    const left = this.SUBRULE(this.expression);
    const right = this.OPTION(() => (this.CONSUME(t.Equals), this.SUBRULE2(this.expression)));
    const part = this.OPTION2(() => (this.CONSUME(t.On), this.SUBRULE3(this.expression)));
    return this.ACTION(() => ({ kind: "relation", left, right, part, ...this.since(this.input[0]) }));
  });

  private keyword<Kind extends string>(kinds: Kind[]): { kind: Kind; token: IToken } {
    return this.OR(
      kinds.map((kind) => ({
        ALT: () => ({ kind, token: this.CONSUME(t.statementWords.get(kind) ?? t.softWords.get(kind) ?? t.Stray) }),
      })),
    );
  }
}
