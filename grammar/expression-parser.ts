// The grammar of an expression.
import { EmbeddedActionsParser, type IParserErrorMessageProvider, type IToken } from "chevrotain";
import { chainNode, comparatorOf, nameNode, numberNode, rangeOf, textNode } from "./nodes.js";
import * as t from "./tokens.js";
import type { Argument, Comparator, Conditional, Expression, Range } from "./tree.js";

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

export abstract class ExpressionParser extends EmbeddedActionsParser {
  protected depth = 0;
  protected deepest = 0;

  constructor(validate: boolean) {
    super(t.vocabulary, { maxLookahead: 1, skipValidations: !validate, errorMessageProvider: expectations });
  }

  protected readonly expression = this.RULE("expression", (): Expression => {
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

  /** Whether the square bracket that comes next closes soon, and before any comma. */
  private holdsOneItem(): boolean {
    for (let k = 2; k < 32; k++) {
      const type = this.LA(k).tokenType;
      if (type === t.CloseSquare || type === t.Comma) return type === t.CloseSquare && k > 2;
    }
    return false;
  }

  /** From a token to the last one read. */
  protected since(first: IToken): Range {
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
