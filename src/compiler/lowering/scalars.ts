// Numbers and uniform controls become the plan's scalars, each at one instant, and functions of them become `Outer`s.
// A number within a field becomes known beforehand if it can, and otherwise a hidden control that a constraint defines.
import { Fields, type GeneralPlan, type Outer, type Sites } from "../../plan/general-plan.js";
import type { Range } from "../../syntax/positions.js";
import { UNKNOWN, Uses, type Node, type Ref } from "../expression/node.js";
import type { Context } from "../model/context.js";
import type { Model } from "../model/model.js";
import { formOfNumber } from "./forms.js";

const NOT_YET_SCALAR = UNKNOWN | Uses.number | Uses.time | Uses.whole;
const MOST_JOINED_STEPS = 100;

export class Scalars {
  readonly numbers: GeneralPlan["numbers"] = [];
  readonly list: GeneralPlan["scalars"] = [];
  /** The controls that stand for numbers. They follow the source's own. */
  readonly hidden: { value: Ref; leaf: Ref; steady: boolean; at: Range }[] = [];
  readonly times: number[];
  private readonly context: Context;
  private readonly known = new Map<string, number>();
  private readonly leaves = new Map<Ref, Ref>();
  private readonly totals = new Map<Ref, Ref>();

  constructor(private readonly model: Model) {
    this.context = model.context;
    this.times = model.time?.times ?? [0];
  }

  /** The instants at which a value is taken: the end of each step if it changes, and otherwise just one. */
  instantsOf(root: Ref): number[] {
    const steps = this.times.length - 1;
    if (!(this.context.graph.uses(root) & Uses.instant)) return [steps];
    return Array.from({ length: steps }, (_, k) => k + 1);
  }

  /**
   * The same function of numbers, with a hidden control for each long total that it does more than add up. Its
   * derivatives would otherwise join every step to every other.
   */
  sparse(root: Ref, at: Range, perStep = false): Ref {
    const { graph } = this.context;
    if (this.times.length <= MOST_JOINED_STEPS) return root;
    const hide = (value: Ref) =>
      graph.substitute(value, Uses.whole, (node, ref) =>
        node[0] === "total" && graph.uses(ref) & UNKNOWN ? this.nested(node, ref, at) : undefined,
      );
    const unlessLinear = (ref: Ref) => {
      const node = graph.nodes[ref];
      if (!(graph.uses(ref) & Uses.whole)) return ref;
      if (node[0] === "total") return graph.node(["total", hide(node[1])]);
      const factors = node[0] === "mul" ? [node[1], node[2]] : node[0] === "div" ? [node[2]] : [];
      return /^(add|sub|neg)$/.test(node[0]) || factors.some((each) => graph.degree(each) === 0)
        ? undefined
        : hide(ref);
    };
    return perStep
      ? hide(root)
      : graph.reduce<Ref>(root, unlessLinear, (ref, operands) => graph.rebuilt(ref, operands));
  }

  /** A function of numbers at an instant, or with `middle` in the middle of the step that ends there. */
  at(root: Ref, instant: number, middle = false): Ref {
    const { graph } = this.context;
    const { times } = this;
    const step = this.model.time?.step ?? 0;
    return graph.substitute(root, NOT_YET_SCALAR, (node, ref) => {
      const when = graph.uses(ref) & Uses.instant ? instant : times.length - 1;
      switch (node[0]) {
        case "time":
          return graph.constant(middle ? times[instant] - step / 2 : times[instant]);
        case "uniform":
          return this.scalar("control", node[1], when, ref);
        case "number":
          return this.scalar("number", this.numberFor(node[1], middle && when === instant), when, ref);
        case "final":
          return this.at(node[1], times.length - 1);
        case "total":
          if (!this.totals.has(ref)) this.totals.set(ref, this.total(node[1]));
          return this.totals.get(ref);
        default:
          return undefined;
      }
    });
  }

  outer(value: Ref, at: Range): Outer {
    const { graph, derivatives } = this.context;
    const slopesOf = (root: Ref) =>
      [...derivatives.partials(root)].map(([leaf, partial]) => [graph.nodes[leaf][1] as number, partial]);
    const slopes = slopesOf(value);
    return {
      value,
      origin: this.context.origin(at),
      slope: slopes.map(([row, partial]) => [row, row, partial]),
      curvature: slopes.flatMap(([row, first]) =>
        slopesOf(first).flatMap(([column, partial]): Outer["curvature"] =>
          row <= column ? [[row, column, partial]] : [],
        ),
      ),
    };
  }

  /** A field as the addon evaluates it at some sites. A control is 0 outside its part. */
  pointwise(root: Ref, sites: Sites, at: Range): Ref {
    const { graph, program } = this.context;
    const { parts } = this.model;
    return graph.substitute(root, Uses.control | Uses.number | Uses.whole, (node, ref) => {
      if (node[0] === "number" || node[0] === "total" || node[0] === "final") return this.nested(node, ref, at);
      const control = node[0] === "field" || node[0] === "magnitude" ? this.context.controlOf(ref) : undefined;
      if (control === undefined || program.controls[control].uniform || sites.rule === "nodes") return undefined;
      const part = parts.ofControl(control);
      const isOnBoundary = parts.kind(part) === "facets";
      if (isOnBoundary && sites.rule === "points") return ref;
      const value = node[0] === "field" && node[2] > 0 && isOnBoundary ? this.tangential(node, ref) : ref;
      const isCovered =
        sites.rule === "quadrature" && parts.kind(sites.where) === parts.kind(part) && parts.covers(part, sites.where);
      return isCovered ? value : graph.select(parts.inside(part), value, graph.zero);
    });
  }

  /** The field with the state a share θ of the way through the step, at the given time. */
  within(root: Ref, share: Ref, time: Ref): Ref {
    const { context } = this;
    const { graph } = context;
    return graph.substitute(root, Uses.state | Uses.time, (node, ref) => {
      if (node[0] !== "field" || node[1] !== Fields.state) return node[0] === "time" ? time : undefined;
      const previous = context.state(node[2], Fields.previous);
      return graph.binary("add", previous, graph.binary("mul", share, graph.binary("sub", ref, previous)));
    });
  }

  /** The field in the middle of the step. */
  midway(root: Ref): Ref {
    const { graph } = this.context;
    const time = graph.binary(
      "sub",
      graph.node(["time"], Uses.time | Uses.instant),
      graph.constant((this.model.time?.step ?? 0) / 2),
    );
    return this.within(root, graph.constant(0.5), time);
  }

  private total(root: Ref): Ref {
    const { graph } = this.context;
    const { step = 1, midpoint = false } = this.model.time ?? {};
    const steps = this.instantsOf(root);
    const node = graph.nodes[root];
    // Sensors that have times are summed over their rows, with no weight.
    const weight =
      node[0] === "number" && this.context.number(node[1]).timed ? 1 : (step * (this.times.length - 1)) / steps.length;
    return graph.scale(graph.sum(steps.map((instant) => this.at(root, instant, midpoint))), weight);
  }

  /** ∇u − (∇u·n) n, as a control on the boundary has no values off it. */
  private tangential([, field, derivative]: Node & ["field", number, number], ref: Ref): Ref {
    const { graph, dimension } = this.context;
    const normal = Array.from({ length: dimension }, (_, axis) => graph.node(["normal", axis], Uses.position));
    const gradient = normal.map((_, axis) => graph.node(["field", field, axis + 1], graph.uses(ref), 1));
    return graph.binary("sub", ref, graph.binary("mul", graph.dot(gradient, normal), normal[derivative - 1]));
  }

  private nested(node: Node, ref: Ref, at: Range): Ref {
    const { graph, program } = this.context;
    const uses = graph.uses(ref);
    if (node[0] === "number" && !(uses & (UNKNOWN | Uses.instant)))
      return this.scalar("known", this.numberFor(node[1], false), 0, ref);
    const found = this.leaves.get(ref);
    if (found !== undefined) return found;
    const leaf = graph.node(
      ["uniform", program.controls.length + this.hidden.length],
      Uses.control | (uses & Uses.instant),
      1,
    );
    this.hidden.push({ value: ref, leaf, steady: !(uses & Uses.instant), at });
    this.leaves.set(ref, leaf);
    return leaf;
  }

  private numberFor(index: number, middle: boolean): number {
    const { context } = this;
    const { graph } = context;
    const { integrand, kink, timed, at, ...sites } = context.number(index);
    const isMidway = middle && !timed && Boolean(graph.uses(integrand) & Uses.instant);
    const key = `form ${index} ${isMidway}`;
    if (this.known.has(key)) return this.known.get(key) ?? -1;
    const prepared = (ref: Ref) => {
      const field = this.pointwise(ref, sites, at);
      if (!timed) return isMidway ? this.midway(field) : field;
      const first = context.points.list[sites.where].request.columns.length;
      const [share, time] = [first, first + 1].map((column) => graph.node(["column", column], Uses.position));
      return this.within(field, share, time);
    };
    const form = formOfNumber(context, sites, prepared(integrand), at);
    if (kink) form.slope = [[Fields.firstControl + kink.control, 0, Fields.none, 0, prepared(kink.weight)]];
    this.known.set(key, this.numbers.length);
    return this.numbers.push({ ...form, kink: Boolean(kink) }) - 1;
  }

  /** `source` is the leaf that it stands for. */
  private scalar(kind: "number" | "known" | "control", index: number, instant: number, source: Ref): Ref {
    const { graph } = this.context;
    const key = `${kind} ${index} ${instant}`;
    if (!this.known.has(key)) this.known.set(key, this.list.push([kind, index, instant]) - 1);
    return graph.node(["scalar", this.known.get(key) ?? -1], graph.uses(source) & UNKNOWN, graph.degree(source));
  }
}
