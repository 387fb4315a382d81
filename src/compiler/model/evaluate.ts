// Works out the value of an expression.
import { childrenOf, type Comparator, type Expression, type Name } from "../../../grammar/tree.js";
import { COORDINATES, SHORT_COORDINATES } from "../../syntax/builtins.js";
import { cover } from "../../syntax/positions.js";
import { ABANDONED } from "../../syntax/report.js";
import { Uses, type Ref } from "../expression/node.js";
import { refuseUnknownName } from "../symbols/unknown-names.js";
import { divide, multiply, negate, power, resultOf, select, stepwise, sum } from "./algebra.js";
import { evaluateCall } from "./calls.js";
import type { Context } from "./context.js";
import { checkUses } from "./misplaced.js";
import { Parts, type Evaluator } from "./parts.js";
import { asField, list, usesOf } from "./shapes.js";
import { constantSite, type Site } from "./site.js";
import { field, term, type List, type Value } from "./value.js";

/** A longer sum counts as one term where it is used, since a chain of lets could double its terms with each line. */
const MOST_TERMS_OF_A_LET = 1000;

export class ExpressionEvaluator implements Evaluator {
  readonly parts: Parts;

  constructor(readonly context: Context) {
    this.parts = new Parts(context, this);
  }

  value(expression: Expression, site: Site): Value {
    const { context } = this;
    let value: Value;
    try {
      value = { ...this.compute(expression, site), at: expression };
    } catch (error) {
      // With the limit raised far enough, the stack runs out first.
      if (error instanceof RangeError) context.report.refuse("nesting-too-deep", {}, expression);
      throw error;
    }
    checkUses(context, usesOf(context, value), expression, site);
    const entries =
      value.kind === "field"
        ? [value.ref]
        : value.kind === "list" && expression.kind !== "name"
          ? firstEntries(value)
          : [];
    if (entries.some((entry) => context.graph.size(entry) > context.limits.expressionSize)) {
      context.report.refuse("expression-too-large", { limit: context.limits.expressionSize }, expression);
    }
    return value;
  }

  values(expressions: Expression[], site: Site): Value[] {
    const values = expressions.map((each) => this.context.report.attempt(() => this.value(each, site)));
    if (values.includes(undefined)) throw ABANDONED;
    return values as Value[];
  }

  field(expression: Expression, site: Site): Ref {
    return asField(this.context, this.value(expression, site)).ref;
  }

  number(expression: Expression, what: string): number {
    return this.context.graph.number(this.field(expression, constantSite(what))) ?? NaN;
  }

  text(expression: Expression, what: string): string {
    const isBareWord = expression.kind === "name" && !this.context.program.declarations.has(expression.name);
    const value = isBareWord ? undefined : this.value(expression, constantSite(what));
    return value?.kind === "text" ? value.text : this.context.mismatch(expression, `${what} in quotation marks`);
  }

  axisOf(name: string): number | undefined {
    const { declarations } = this.context.program;
    const hasShortNames = !SHORT_COORDINATES.some((short) => declarations.has(short));
    const axis = Math.max(COORDINATES.indexOf(name), hasShortNames ? SHORT_COORDINATES.indexOf(name) : -1);
    return axis < 0 ? undefined : axis;
  }

  private compute(at: Expression, site: Site): Value {
    const { context } = this;
    const { graph } = context;
    if (at.kind === "name") return this.lookUp(at);
    if (at.kind === "call") return evaluateCall(this, at, site);
    if (
      at.kind === "index" &&
      at.list.kind === "name" &&
      at.list.name === "x" &&
      !context.program.declarations.has("x")
    )
      context.mismatch(at, "a coordinate", "the coordinates are x1, x2 and x3");

    const operands = this.values(childrenOf(at), site);
    const [first] = operands;
    const ref = (operand: Value) => asField(context, operand).ref;
    const truth = (result: Ref) => resultOf(stepwise(context, result), operands, at);
    switch (at.kind) {
      case "number":
        return field(graph.constant(at.value), at);
      case "text":
        return { kind: "text", text: at.value, at };
      case "list":
        return { ...list(context, operands, at), literal: true };
      case "index":
        return this.item(first, graph.number(ref(operands[1])) ?? NaN, at.index);
      case "brackets":
        return first;
      case "prefix":
        if (at.operator === "not") return truth(graph.unary("not", ref(first)));
        return at.operator === "-" ? negate(context, first, at) : first;
      case "power":
        return power(context, first, operands[1], at);
      case "sum":
        return sum(context, operands, at.operators);
      case "product":
        return operands.reduce((a, b, i) =>
          (at.operators[i - 1] === "*" ? multiply : divide)(context, a, b, cover(a.at, b.at)),
        );
      case "logic":
        return truth(operands.map(ref).reduce((a, b) => graph.binary(at.operators[0], a, b)));
      case "comparison": {
        const links = at.operators.map((operator, i) => this.compare(operator, ref(operands[i]), ref(operands[i + 1])));
        return truth(links.reduce((a, b) => graph.binary("and", a, b)));
      }
      case "conditional":
        return at.branches.reduceRight(
          (otherwise, _, i) => select(context, asField(context, operands[2 * i]), operands[2 * i + 1], otherwise, at),
          operands[operands.length - 1],
        );
    }
  }

  private item(of: Value, index: number, at: Expression): Value {
    const context: Context = this.context;
    if (of.kind !== "list")
      context.mismatch(of.at, "a list", "only a list has entries; a function takes round brackets");
    const item = Number.isInteger(index) && index >= 1 ? of.items.at(index - 1) : undefined;
    if (!item)
      context.mismatch(
        at,
        `a whole number from 1 to ${of.items.length}`,
        "entries count from 1, as the coordinates do",
      );
    return item.kind === "field" && of.uses & Uses.gradient ? term(item.ref, cover(of.at, at)) : item;
  }

  private compare(operator: Comparator, a: Ref, b: Ref): Ref {
    const op = ({ "<": "lt", ">": "lt", "<=": "le", ">=": "le", "==": "eq", "!=": "ne" } as const)[operator];
    return operator.startsWith(">") ? this.context.graph.binary(op, b, a) : this.context.graph.binary(op, a, b);
  }

  private lookUp(at: Name): Value {
    const context: Context = this.context;
    const { graph, program, report } = context;
    const declared = program.declarations.get(at.name);
    const kind = declared?.kind;
    if (kind === "state") return term(context.state(), at);
    if (kind === "control") return term(context.control(declared?.control ?? 0), at);
    if (kind === "region" || kind === "boundary" || (!kind && at.name === "boundary")) {
      context.mismatch(at, "a number", `${at.text} is a part; inside(${at.text}) is 1 there and 0 elsewhere`);
    }
    if (kind) {
      const value = context.values.get(at.name);
      if (!value) throw ABANDONED;
      if (kind === "input") context.usedAsField.add(at.name);
      if (value.kind !== "field") return value;
      const { terms = [] } = value;
      if (terms.length > MOST_TERMS_OF_A_LET) return term(value.ref, at);
      return { ...value, negated: false, terms: terms.length === 1 ? [{ ...terms[0], at, outside: 1 }] : value.terms };
    }
    // A missing state or control has had its own message.
    if ((at.name === "y" && !program.state) || (at.name === "u" && program.controls.length === 0)) throw ABANDONED;
    if (at.name === "pi" || at.name === "inf") return field(graph.constant(at.name === "pi" ? Math.PI : Infinity), at);
    if (at.name === "t" && program.time) return field(graph.node(["time"], Uses.time | Uses.instant), at);
    const axis = this.axisOf(at.name) ?? refuseUnknownName(context, at);
    if (axis >= context.dimension)
      report.refuse("no-third-coordinate", { name: at.text, dimension: context.dimension }, at);
    return field(graph.node(["x", axis], Uses.position), at);
  }
}

/** The entries of a vector or a matrix, whose products can grow like those of numbers. */
function firstEntries({ items }: List): Ref[] {
  const entries = items.slice(0, 3).flatMap((row) => (row.kind === "list" ? row.items.slice(0, 3) : [row]));
  return entries.flatMap((entry) => (entry.kind === "field" ? [entry.ref] : []));
}
