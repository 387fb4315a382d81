// Works out the value of an expression.
import { COORDINATES, SHORT_COORDINATES } from "../syntax/builtins.js";
import { cover } from "../syntax/positions.js";
import { ABANDONED } from "../syntax/report.js";
import { childrenOf, type Comparator, type Expression, type Name } from "../syntax/tree.js";
import { add, asField, divide, field, list, multiply, negate, power, select, usesOf } from "./algebra.js";
import { evaluateCall } from "./calls.js";
import type { Context } from "./context.js";
import { isCoordinateInData } from "./coordinate-slip.js";
import { Uses, type Ref } from "./graph.js";
import { Parts } from "./parts.js";
import { unknown } from "./polynomial.js";
import { constantSite, type Site } from "./site.js";
import { refuseUnknownName } from "./unknown-names.js";
import type { Value } from "./value.js";

export class Evaluator {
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
    if (expression.kind === "name" || expression.kind === "call") this.checkUses(value, site);
    const ref = value.kind === "field" ? value.ref : value.kind === "polynomial" ? value.written : undefined;
    const entries = value.kind === "list" && expression.kind !== "name" ? firstEntries(value) : [ref];
    if (entries.some((entry) => entry !== undefined && context.graph.size(entry) > context.limits.expressionSize)) {
      context.report.refuse("expression-too-large", { limit: context.limits.expressionSize }, expression);
    }
    return value;
  }

  /** Goes on past a fault in one, so that the faults of the others are reported too. */
  values(expressions: Expression[], site: Site): Value[] {
    const values = expressions.map((each) => this.context.report.attempt(() => this.value(each, site)));
    if (values.includes(undefined)) throw ABANDONED;
    return values as Value[];
  }

  field(expression: Expression, site: Site): Ref {
    return asField(this.context, this.value(expression, site), expression).ref;
  }

  number(expression: Expression, what: string): number {
    return this.context.graph.number(this.field(expression, constantSite(what))) ?? NaN;
  }

  text(expression: Expression, what: string): string {
    const isBareWord = expression.kind === "name" && !this.context.program.declarations.has(expression.name);
    const value = isBareWord ? undefined : this.value(expression, constantSite(what));
    return value?.kind === "text" ? value.text : this.context.mismatch(expression, `${what} in quotation marks`);
  }

  /** The axis that a name stands for, if any. */
  axisOf(name: string): number | undefined {
    const { declarations } = this.context.program;
    const hasShortNames = !SHORT_COORDINATES.some((short) => declarations.has(short));
    const axis = Math.max(COORDINATES.indexOf(name), hasShortNames ? SHORT_COORDINATES.indexOf(name) : -1);
    return axis < 0 ? undefined : axis;
  }

  private compute(at: Expression, site: Site): Value {
    const { context } = this;
    const { graph } = context;
    if (at.kind === "name") return this.lookUp(at, site);
    if (at.kind === "call") return evaluateCall(this, at, site);

    const operands = this.values(childrenOf(at), site);
    const [first] = operands;
    const ref = (operand: Value) => asField(context, operand, at).ref;
    switch (at.kind) {
      case "number":
        return field(graph.constant(at.value), at);
      case "text":
        return { kind: "text", text: at.value, at };
      case "list":
        return list(context, operands, at);
      case "brackets":
        return first;
      case "prefix":
        if (at.operator === "not") return field(graph.unary("not", ref(first)), at);
        return at.operator === "-" ? negate(context, first, at) : first;
      case "power":
        return power(context, first, operands[1], at);
      case "sum":
        return operands.reduce((a, b, i) => add(context, a, b, at.operators[i - 1] === "+" ? "add" : "sub"));
      case "product":
        return operands.reduce((a, b, i) =>
          (at.operators[i - 1] === "*" ? multiply : divide)(context, a, b, cover(a.at, b.at)),
        );
      case "logic":
        return field(
          operands.map(ref).reduce((a, b) => graph.binary(at.operators[0], a, b)),
          at,
        );
      case "comparison": {
        const links = at.operators.map((operator, i) => this.compare(operator, ref(operands[i]), ref(operands[i + 1])));
        return field(
          links.reduce((a, b) => graph.binary("and", a, b)),
          at,
        );
      }
      case "conditional":
        return at.branches.reduceRight(
          (otherwise, _, i) =>
            select(context, asField(context, operands[2 * i], at), operands[2 * i + 1], otherwise, at),
          operands[operands.length - 1],
        );
    }
  }

  private compare(operator: Comparator, a: Ref, b: Ref): Ref {
    const op = ({ "<": "lt", ">": "lt", "<=": "le", ">=": "le", "==": "eq", "!=": "ne" } as const)[operator];
    return operator.startsWith(">") ? this.context.graph.binary(op, b, a) : this.context.graph.binary(op, a, b);
  }

  private lookUp(at: Name, site: Site): Value {
    const { context } = this;
    const { graph, report } = context;
    const kind = context.program.declarations.get(at.name)?.kind;
    if (kind === "state" || kind === "control") {
      if (site.forbids & Uses.solution) {
        const isCoordinate = isCoordinateInData(context, at.name, at);
        report.refuse("unknown-in-data", { name: at.text, kind, site: site.name, isCoordinate }, at);
      }
      return unknown(context, kind === "state" ? "y" : "u", at);
    }
    if (kind === "region" || kind === "boundary" || (!kind && at.name === "boundary")) {
      context.mismatch(at, "a number", `${at.text} is a part; inside(${at.text}) is 1 there and 0 elsewhere`);
    }
    if (kind) {
      const value = context.values.get(at.name);
      if (!value) throw ABANDONED;
      return value;
    }
    // A missing state or control has had its own message.
    if ((at.name === "y" && !context.program.state) || (at.name === "u" && !context.program.control)) throw ABANDONED;
    if (at.name === "pi" || at.name === "inf") return field(graph.constant(at.name === "pi" ? Math.PI : Infinity), at);
    const axis = this.axisOf(at.name) ?? refuseUnknownName(context, at);
    const dimension = context.mesh?.dimension ?? 3;
    if (axis >= dimension) report.refuse("no-third-coordinate", { name: at.text, dimension }, at);
    return field(graph.node(["x", axis], Uses.position), at);
  }

  private checkUses(value: Value, site: Site): void {
    const forbidden = usesOf(this.context, value) & site.forbids;
    if (forbidden === 0) return;
    const [text, { report }] = [this.context.brief(value.at), this.context];
    if (site.forbids & Uses.position) report.refuse("not-constant", { text, site: site.name }, value.at);
    const on = forbidden & Uses.response ? "response" : forbidden & Uses.input ? "input" : "boundary part";
    report.refuse("misplaced-dependence", { text, on, site: site.name }, value.at);
  }
}

/** The entries of a matrix, whose products can grow like those of numbers. */
function firstEntries({ items }: Value & { kind: "list" }): (Ref | undefined)[] {
  const entries = items.slice(0, 3).flatMap((row) => (row.kind === "list" ? row.items.slice(0, 3) : []));
  return entries.map((entry) => (entry.kind === "field" ? entry.ref : undefined));
}
