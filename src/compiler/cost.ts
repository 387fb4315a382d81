// The cost, as integrals for the solver and as measures for the report.
// A term c ∫ (q w² + l w + r), with w the state or the control, gives the weight 2cq and the load −cl.
import type { Measure, PartRef } from "../plan/assembly-plan.js";
import type { Range } from "../syntax/positions.js";
import type { Definition, Expression } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { asCost } from "./cost-algebra.js";
import type { Evaluator } from "./evaluate.js";
import type { Ref } from "./graph.js";
import { placed, requireFinite, requireMeaningOn, shown, type Integrals } from "./integrals.js";
import type { Lowered } from "./lowered.js";
import { unknown } from "./polynomial.js";
import { SITES } from "./site.js";
import type { CostTerm, Polynomial } from "./value.js";

/** Where a weight is smaller than this, the target that it implies may overflow, and does not count. */
const NEGLIGIBLE_WEIGHT = 1e-100;

export class Objective {
  readonly measures: Measure[] = [];
  readonly terms: Lowered["terms"] = [];
  readonly misfits: Lowered["misfits"] = [];
  readonly errors: Lowered["errors"] = [];
  target: { value: Ref; part: PartRef } | null = null;
  private readonly context: Context;
  /** The last term that is quadratic in the control, which takes the blame if the sum of such terms is zero. */
  private regularization: Range | undefined;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly integrals: Integrals,
  ) {
    this.context = evaluator.context;
  }

  addCost(expression: Expression): void {
    const { report } = this.context;
    const earlierErrors = report.errors.length;
    const { terms } = asCost(this.context, this.evaluator.value(expression, SITES.cost));
    for (const term of terms) report.attempt(() => this.addTerm(term));
    if (this.terms.length === terms.length && report.errors.length === earlierErrors) this.checkConvex(expression);
  }

  addExact({ name, value }: Definition): void {
    const { context } = this;
    const { graph, report } = context;
    const kind = context.program.declarations.get(name.name)?.kind;
    if (kind !== "state" && kind !== "control") {
      if (kind !== "broken")
        report.add("bad-exact", { name: name.text, state: context.stateName, control: context.controlName }, name);
      return;
    }
    const first = context.program.exacts.find((exact) => exact.name.name === name.name)?.name ?? name;
    if (first !== name)
      report.refuse("duplicate-statement", { what: `exact ${name.text}`, line: report.source.span(first).line }, name);
    const exact = placed(context, this.evaluator.field(value, SITES.exact), value).value;
    const { parts } = this.evaluator;
    const part = kind === "state" ? parts.domain : parts.ofControl();
    requireMeaningOn(context, parts.kind(part), exact, value);
    const error = graph.binary("sub", unknown(context, kind === "state" ? "y" : "u", name).written, exact);
    const squared = this.measure(graph.binary("mul", error, error), part, value);
    this.errors.push({ name: kind === "state" ? context.stateName : context.controlName, squared });
  }

  /** What a summary says of the solution, whatever the cost. */
  addOverview(at: Range): Lowered["overview"] {
    const { parts } = this.evaluator;
    const [state, control] = (["y", "u"] as const).map((name) => unknown(this.context, name, at).written);
    const range = (value: Ref, part: PartRef) => ({
      min: this.measure(value, part, at, "min"),
      max: this.measure(value, part, at, "max"),
    });
    return {
      stateRange: range(state, parts.domain),
      controlRange: range(control, parts.ofControl()),
      controlIntegral: this.measure(control, parts.ofControl(), at),
    };
  }

  private addTerm(term: CostTerm): void {
    const { context, integrals } = this;
    const { graph } = context;
    const { at, factor, outside } = term;
    requireFinite(context, factor, at);
    const text = (outside === 1 ? "" : outside === -1 ? "-" : `${shown(outside)} * `) + context.report.source.quote(at);
    let measure: number | null = null;

    if (term.kind === "norm1") {
      const part = this.evaluator.parts.ofControl();
      integrals.add("sparsity", part, graph.constant(factor), at);
      const size = graph.unary("abs", unknown(context, "u", at).written);
      if (factor !== 0) measure = this.measure(graph.scale(size, factor), part, at, "nodal");
    } else if (term.kind === "integral") {
      measure = this.addIntegral(term, text);
    }
    this.terms.push({ text, constant: term.kind === "constant" ? factor : 0, measure });
  }

  private addIntegral(
    { at, factor, integrand, part: stated }: CostTerm & { kind: "integral" },
    text: string,
  ): number | null {
    const { context, integrals } = this;
    const { graph, report, stateName: state, controlName: control } = context;
    const { parts } = this.evaluator;
    const product = integrand.terms.get("yu");
    if (product) report.refuse("state-times-control", { state, control, text: context.brief(product.at) }, product.at);
    const part = stated ?? (integrand.control && !integrand.state ? parts.ofControl() : parts.domain);
    if (integrand.control && integrand.state && part !== parts.ofControl() && context.mesh) {
      report.refuse("mixed-integral", { state, control }, at);
    }
    requireMeaningOn(context, parts.kind(part), integrand.written, at);
    for (const { ref } of integrand.terms.values()) requireFinite(context, graph.number(ref), at);

    const times = (monomial: "y" | "yy" | "u" | "uu", by: number) =>
      graph.scale(integrand.terms.get(monomial)?.ref ?? graph.zero, by * factor);
    integrals.add("stateWeight", part, times("yy", 2), at);
    integrals.add("stateLoad", part, times("y", -1), at);
    let [whole, range] = [graph.binary("mul", graph.constant(factor), integrand.written), part];
    if (integrand.control) {
      integrals.addForControl("controlWeight", part, times("uu", 2), at);
      integrals.addForControl("controlLoad", part, times("u", -1), at);
      if (integrand.terms.has("uu")) this.regularization = at;
      [whole, range] = [integrals.restricted(whole, part), parts.ofControl()];
    }
    if (integrand.terms.has("yy")) this.addMisfit(integrand, part, at, text);
    return whole === graph.zero ? null : this.measure(whole, range, at);
  }

  /** q y² + l y is least at the target −l / 2q. */
  private addMisfit(integrand: Polynomial, part: PartRef, at: Range, text: string): void {
    const { graph } = this.context;
    const [q, l] = (["yy", "y"] as const).map((monomial) => integrand.terms.get(monomial)?.ref ?? graph.zero);
    const weight = graph.number(q);
    const target = weight === undefined ? graph.binary("div", graph.scale(l, -0.5), q) : graph.scale(l, -0.5, weight);
    const counts =
      weight === undefined ? graph.binary("lt", graph.constant(NEGLIGIBLE_WEIGHT), graph.unary("abs", q)) : graph.one;
    const squared = (value: Ref) =>
      this.measure(graph.select(counts, graph.binary("mul", value, value), graph.zero), part, at);
    const distance = graph.binary("sub", unknown(this.context, "y", at).written, target);
    this.misfits.push({
      text,
      part,
      squared: squared(distance),
      targetSquared: squared(target),
      extent: counts === graph.one ? null : this.measure(counts, part, at),
      largest: this.measure(graph.select(counts, graph.unary("abs", distance), graph.zero), part, at, "max"),
    });
    this.target ??= { value: graph.select(counts, target, graph.constant(NaN)), part };
  }

  private checkConvex(cost: Range): void {
    const { context, integrals } = this;
    const { report, stateName: state, controlName: control } = context;
    const [inState, inControl, sparsity] = (["stateWeight", "controlWeight", "sparsity"] as const).map((role) =>
      integrals.negative(role),
    );
    if (inState)
      report.add(
        "not-convex-in-state",
        { detail: `the cost is not convex in ${state}: the weight of this term is negative` },
        inState.at,
      );
    if (sparsity)
      report.add(
        "negative-sparsity",
        { detail: `the weight of norm1(${control}) is ${sparsity.value}, but must not be negative` },
        sparsity.at,
      );
    if (inControl || integrals.list("controlWeight").length === 0) {
      const reason = inControl
        ? "the weight of this term is negative"
        : this.regularization
          ? `the weight of norm(${control})^2 is 0`
          : `it has no term in ${control}^2`;
      const detail = `the cost is not strictly convex in ${control}: ${reason}`;
      report.add("not-convex-in-control", { detail, control }, inControl?.at ?? this.regularization ?? cost);
    }
  }

  private measure(value: Ref, part: PartRef, at: Range, rule: Measure["rule"] = "quadrature"): number {
    return this.measures.push({ ...placed(this.context, value, at), part, rule }) - 1;
  }
}
