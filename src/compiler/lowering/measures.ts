// What is worked out after the solve, for the result.
import type { Measure } from "../../plan/assembly-plan.js";
import type { PartRef } from "../../plan/values.js";
import type { Range } from "../../syntax/positions.js";
import { curveUses } from "../analysis/curve-uses.js";
import { atZero } from "../analysis/linear-quadratic.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import type { Lowered } from "../lowered.js";
import type { Context } from "../model/context.js";
import type { CostTerm } from "../model/cost.js";
import type { Model } from "../model/model.js";
import type { Scalars } from "./scalars.js";

/** Where a weight is smaller than this, the target that it implies may overflow, and does not count. */
const NEGLIGIBLE_WEIGHT = 1e-100;

export class Findings {
  readonly measures: Measure[] = [];
  readonly outputs: Ref[] = [];
  readonly misfits: Lowered["misfits"] = [];
  target: { value: Ref; part: PartRef } | null = null;
  private readonly context: Context;

  constructor(
    private readonly model: Model,
    private readonly scalars: Scalars,
  ) {
    this.context = model.context;
  }

  /** With `asMeasures`, the integrals share their pass over the mesh with the misfits. */
  terms(asMeasures: boolean): Lowered["terms"] {
    const { graph } = this.context;
    return this.model.cost.terms.map((term) => {
      const { text, core, factor, at } = term;
      const constant = factor === 0 ? 0 : graph.number(graph.scale(core, factor));
      const node = graph.nodes[core];
      this.addMisfits(term);
      if (constant !== undefined) return { text, weight: factor, constant, measure: null, output: null };
      if (!asMeasures || node[0] !== "number")
        return { text, weight: factor, constant: 0, measure: null, output: this.output(graph.scale(core, factor))[0] };
      const { integrand, where } = this.context.number(node[1]);
      return {
        text,
        weight: factor,
        constant: 0,
        measure: this.measure(graph.binary("mul", graph.constant(factor), integrand), where, at),
        output: null,
      };
    });
  }

  reports(): Lowered["reports"] {
    return this.model.reports.map(({ name, value }) => ({
      name,
      outputs: this.output(value),
      perStep: Boolean(this.context.graph.uses(value) & Uses.instant),
    }));
  }

  errors(): Lowered["errors"] {
    const { context, model } = this;
    const { graph } = context;
    return [...model.exacts].map(([key, { value, at }]) => {
      const known = key !== "state" && model.time?.midpoint ? this.scalars.midway(value) : value;
      const error = graph.binary("sub", key === "state" ? context.state() : context.control(key), known);
      const part = key === "state" ? model.parts.domain : model.parts.ofControl(key);
      return {
        name: key === "state" ? context.stateName : context.program.controls[key].name.text,
        squared: this.measure(graph.binary("mul", error, error), part, at),
      };
    });
  }

  /** Adds the fields that it needs to `nodalOutputs`. */
  margins(nodalOutputs: Ref[]): Lowered["margins"] {
    const { context, model, scalars } = this;
    return model.constraints.flatMap(({ limits, at }) =>
      limits.map(({ value, nodes }) => {
        if (!model.time || nodes?.isFinal || !(context.graph.uses(value) & Uses.instant)) return null;
        if (!nodes) return { outputs: this.output(value) };
        const field = scalars.pointwise(value, { rule: "nodes", where: nodes.part }, at);
        return { nodal: nodalOutputs.push(field) - 1, part: nodes.part };
      }),
    );
  }

  sensors(): Lowered["sensors"] {
    const { context } = this;
    const { graph } = context;
    const sets = context.numbers.list.flatMap(({ request: { rule, where, integrand } }) => {
      if (rule !== "points") return [];
      const [reading, sigma] = context.points.list[where].request.columns.map((_, column) =>
        graph.node(["column", column], Uses.position),
      ) as [Ref?, Ref?];
      if (reading === undefined) return integrand === context.state() ? [where] : [];
      const error = graph.binary("div", graph.binary("sub", context.state(), reading), sigma ?? graph.one);
      return integrand === graph.binary("mul", error, error) ? [where] : [];
    });
    return [...new Set(sets)];
  }

  /** What a summary says of the solution, whatever the cost. */
  overview(): Lowered["overview"] {
    const { context, model } = this;
    const at = context.program.controls[0].statement;
    const range = (value: Ref, part: PartRef) => ({
      min: this.measure(value, part, at, "min"),
      max: this.measure(value, part, at, "max"),
    });
    return {
      stateRange: range(context.state(), model.parts.domain),
      controls: context.program.controls.map(({ uniform }, index) => {
        const [value, part] = [context.control(index), model.parts.ofControl(index)];
        return uniform ? null : { range: range(value, part), integral: this.measure(value, part, at) };
      }),
    };
  }

  /** What is not known at the nodes is left out. */
  curveArguments(): Lowered["curveArguments"] {
    const { graph, curves } = this.context;
    return curveUses(this.model).flatMap(({ curve, argument, part }) => {
      const uses = graph.uses(argument);
      if (!(uses & Uses.position)) return { curve, measures: [], outputs: this.output(argument) };
      if (uses & (Uses.gradient | Uses.number | Uses.whole)) return [];
      const measures = (["min", "max"] as const).map((rule) =>
        this.measure(argument, part, curves.list[curve].at, rule),
      );
      return { curve, measures, outputs: [] };
    });
  }

  /** One, or one for each step. */
  private output(value: Ref): number[] {
    return this.scalars.instantsOf(value).map((instant) => this.outputs.push(this.scalars.at(value, instant)) - 1);
  }

  /** An integral of q y² + l y is least at the target −l / 2q. */
  private addMisfits({ core, at, text }: CostTerm): void {
    const { context, model } = this;
    const { graph, derivatives } = context;
    const inner = graph.within(core, Uses.state);
    const numbers = inner.flatMap((ref) =>
      graph.nodes[ref][0] === "number" ? [context.number(graph.nodes[ref][1])] : [],
    );
    if (numbers.length !== 1 || numbers[0].rule !== "quadrature" || graph.degree(core) > 2) return;
    const [{ integrand, where: part }] = numbers;
    const slope = derivatives.by(integrand, context.state());
    const [curvature, load] = [derivatives.by(slope, context.state()), atZero(context, slope)];
    const isTracking =
      curvature !== graph.zero &&
      derivatives.partials(slope).size === 1 &&
      !(graph.uses(load) & (UNKNOWN | Uses.number));
    if (!isTracking || graph.uses(curvature) & Uses.number) return;

    const final = inner.some((ref) => graph.nodes[ref][0] === "final");
    const weight = graph.number(curvature);
    const target =
      weight === undefined ? graph.binary("div", graph.scale(load, -1), curvature) : graph.scale(load, -1, weight);
    const counts =
      weight === undefined
        ? graph.binary("lt", graph.constant(NEGLIGIBLE_WEIGHT), graph.unary("abs", curvature))
        : graph.one;
    const measure = (value: Ref, rule?: Measure["rule"]) =>
      this.measure(graph.select(counts, value, graph.zero), part, at, rule, final);
    const distance = graph.binary("sub", context.state(), target);
    this.misfits.push({
      text,
      part,
      squared: measure(graph.binary("mul", distance, distance)),
      targetSquared: measure(graph.binary("mul", target, target)),
      extent: counts === graph.one && !model.time ? null : measure(graph.one),
      largest: measure(graph.unary("abs", distance), "max"),
    });
    this.target ??= { value: graph.select(counts, target, graph.constant(NaN)), part };
  }

  private measure(field: Ref, part: PartRef, at: Range, rule: Measure["rule"] = "quadrature", final = false): number {
    const value = this.scalars.pointwise(field, { rule: "quadrature", where: part }, at);
    this.context.requireFinite(this.context.graph.number(value), at);
    return this.measures.push({ value, origin: this.context.origin(at), part, rule, final }) - 1;
  }
}
