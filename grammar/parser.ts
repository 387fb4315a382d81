// The grammar of one statement. src/syntax/lines.ts decides where statements end.
import { EmbeddedActionsParser, type IParserErrorMessageProvider, type IToken } from "chevrotain";
import type { Argument, Comparator, Conditional, Expression, Range, Setting, Statement } from "./tree.js";
import { chainNode, comparatorOf, nameNode, numberNode, rangeOf, textNode } from "./nodes.js";
import * as t from "./tokens.js";

export class NestedTooDeeply extends Error {
  constructor(readonly token: IToken) {
    super("nested too deeply");
  }
}

/** Each message is only what was expected; src/syntax/slips.ts words the rest. */
const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => (expected === t.Name ? "a name" : (expected.LABEL ?? expected.name)),
  buildNotAllInputParsedMessage: () => "the end of the line",
  buildNoViableAltMessage: ({ ruleName }) => (ruleName === "statement" ? "a statement" : "a value"),
  buildEarlyExitMessage: () => "a name",
};

export class StatementParser extends EmbeddedActionsParser {
  private depth = 0;
  private deepest = 0;

  /** Checking the grammar takes longer than parsing a file, so only the tests ask for it. */
  constructor({ validate = false } = {}) {
    super(t.vocabulary, { maxLookahead: 1, skipValidations: !validate, errorMessageProvider: expectations });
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

  private readonly expression = this.RULE("expression", (): Expression => {
    const operands = [this.SUBRULE(this.conjunction)];
    const operators: "or"[] = [];
    this.MANY(() => {
      this.CONSUME(t.Or);
      operators.push("or");
      operands.push(this.SUBRULE2(this.conjunction));
    });
    return this.ACTION(() => chainNode("logic", operands, operators));
  });

  private readonly conjunction = this.RULE("conjunction", (): Expression => {
    const operands = [this.SUBRULE(this.comparison)];
    const operators: "and"[] = [];
    this.MANY(() => {
      this.CONSUME(t.And);
      operators.push("and");
      operands.push(this.SUBRULE2(this.comparison));
    });
    return this.ACTION(() => chainNode("logic", operands, operators));
  });

  private readonly comparison = this.RULE("comparison", (): Expression => {
    const prefixes: IToken[] = [];
    this.MANY(() => prefixes.push(this.descend(this.CONSUME(t.Not))));
    const operands = [this.SUBRULE(this.sum)];
    const operators: Comparator[] = [];
    this.MANY2(() => {
      operators.push(comparatorOf(this.CONSUME(t.Comparator)));
      operands.push(this.SUBRULE2(this.sum));
    });
    return this.ACTION(() => this.prefixed(prefixes, chainNode("comparison", operands, operators)));
  });

  private readonly sum = this.RULE("sum", (): Expression => {
    const operands = [this.SUBRULE(this.product)];
    const operators: ("+" | "-")[] = [];
    this.MANY(() => {
      operators.push(this.SUBRULE(this.sign).tokenType === t.Plus ? "+" : "-");
      operands.push(this.SUBRULE2(this.product));
    });
    return this.ACTION(() => chainNode("sum", operands, operators));
  });

  private readonly product = this.RULE("product", (): Expression => {
    const operands = [this.SUBRULE(this.factor)];
    const operators: ("*" | "/")[] = [];
    this.MANY(() => {
      const operator = this.OR([{ ALT: () => this.CONSUME(t.Times) }, { ALT: () => this.CONSUME(t.Over) }]);
      operators.push(operator.tokenType === t.Times ? "*" : "/");
      operands.push(this.SUBRULE2(this.factor));
    });
    return this.ACTION(() => chainNode("product", operands, operators));
  });

  private readonly factor = this.RULE("factor", (): Expression => {
    const prefixes: IToken[] = [];
    this.MANY(() => prefixes.push(this.descend(this.SUBRULE(this.sign))));
    const base = this.SUBRULE(this.primary);
    const exponent = this.OPTION(() => this.SUBRULE(this.exponent));
    return this.ACTION(() =>
      this.prefixed(
        prefixes,
        exponent ? { kind: "power", base, exponent, start: base.start, end: exponent.end } : base,
      ),
    );
  });

  private readonly sign = this.RULE("sign", (): IToken =>
    this.OR([{ ALT: () => this.CONSUME(t.Plus) }, { ALT: () => this.CONSUME(t.Minus) }]),
  );

  private readonly exponent = this.RULE("exponent", (): Expression =>
    this.OR([
      { ALT: () => (this.descend(this.CONSUME(t.Caret)), this.ascend(this.SUBRULE(this.factor))) },
      { ALT: () => numberNode(this.CONSUME(t.Superscript)) },
    ]),
  );

  private readonly primaries = [
    { ALT: () => numberNode(this.CONSUME(t.Numeral)) },
    { ALT: () => textNode(this.CONSUME(t.Text)) },
    { ALT: () => this.SUBRULE(this.reference) },
    { ALT: () => this.SUBRULE(this.brackets) },
    { ALT: () => this.SUBRULE(this.list) },
    { ALT: () => this.SUBRULE(this.conditional) },
  ];

  private readonly primary = this.RULE("primary", (): Expression => {
    let value = this.OR(this.primaries);
    const depth = this.depth;
    this.MANY({
      // Any other bracket here is a slip, such as bounds without their "in".
      GATE: () => this.LA(0).tokenType !== t.Numeral && this.holdsOneItem(),
      DEF: () => {
        this.descend(this.CONSUME(t.OpenSquare));
        const index = this.SUBRULE(this.expression);
        const close = this.CONSUME(t.CloseSquare);
        this.ACTION(() => (value = { kind: "index", list: value, index, start: value.start, end: rangeOf(close).end }));
      },
    });
    this.depth = depth;
    return value;
  });

  private readonly reference = this.RULE("reference", (): Expression => {
    const name = this.CONSUME(t.Name);
    const args = this.OPTION(() => {
      const found: Argument[] = [];
      this.descend(this.CONSUME(t.OpenRound));
      this.MANY_SEP({ SEP: t.Comma, DEF: () => found.push(this.SUBRULE(this.argument)) });
      this.CONSUME(t.CloseRound);
      return this.ascend(found);
    });
    return this.ACTION(() =>
      args ? { kind: "call", callee: nameNode(name), args, ...this.since(name) } : nameNode(name),
    );
  });

  private readonly argument = this.RULE("argument", (): Argument => {
    const label = this.OPTION({
      GATE: () => this.LA(2).tokenType === t.Equals,
      DEF: () => {
        const name = this.CONSUME(t.Name);
        this.CONSUME(t.Equals);
        return nameNode(name);
      },
    });
    return { label, value: this.SUBRULE(this.expression) };
  });

  private readonly brackets = this.RULE("brackets", (): Expression => {
    const open = this.descend(this.CONSUME(t.OpenRound));
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(t.CloseRound);
    return this.ACTION(() => this.ascend({ kind: "brackets", inner, ...this.since(open) }));
  });

  private readonly list = this.RULE("list", (): Expression => {
    const open = this.descend(this.CONSUME(t.OpenSquare));
    const items: Expression[] = [];
    this.MANY_SEP({ SEP: t.Comma, DEF: () => items.push(this.SUBRULE(this.expression)) });
    this.CONSUME(t.CloseSquare);
    return this.ACTION(() => this.ascend({ kind: "list", items, ...this.since(open) }));
  });

  private readonly conditional = this.RULE("conditional", (): Expression => {
    const first = this.descend(this.ACTION(() => this.LA(1)));
    const branches: Conditional["branches"] = [];
    this.AT_LEAST_ONE(() => {
      this.CONSUME(t.If);
      const condition = this.SUBRULE(this.expression);
      this.CONSUME(t.Then);
      branches.push({ condition, value: this.SUBRULE2(this.expression) });
      this.CONSUME(t.Else);
    });
    const otherwise = this.SUBRULE3(this.expression);
    return this.ACTION(() => this.ascend({ kind: "conditional", branches, otherwise, ...this.since(first) }));
  });

  private keyword<Kind extends string>(kinds: Kind[]): { kind: Kind; token: IToken } {
    return this.OR(
      kinds.map((kind) => ({
        ALT: () => ({ kind, token: this.CONSUME(t.statementWords.get(kind) ?? t.softWords.get(kind) ?? t.Stray) }),
      })),
    );
  }

  /** Whether the square bracket that comes next closes soon, and before any comma. */
  private holdsOneItem(): boolean {
    for (let k = 2; k < 32; k++) {
      const type = this.LA(k).tokenType;
      if (type === t.CloseSquare || type === t.Comma) return type === t.CloseSquare && k > 2;
    }
    return false;
  }

  /** From a token to the last one read. */
  private since(first: IToken): Range {
    return { start: first.startOffset, end: rangeOf(this.LA(0)).end };
  }

  private descend(token: IToken): IToken {
    if (!this.RECORDING_PHASE && ++this.depth > this.deepest) throw new NestedTooDeeply(token);
    return token;
  }

  private ascend<const T>(result: T): T {
    this.depth--;
    return result;
  }

  private prefixed(prefixes: IToken[], inner: Expression): Expression {
    return prefixes.reduceRight<Expression>((operand, { tokenType, startOffset }) => {
      const operator = tokenType === t.Not ? "not" : tokenType === t.Plus ? "+" : "-";
      return this.ascend({ kind: "prefix", operator, operand, start: startOffset, end: operand.end });
    }, inner);
  }
}
