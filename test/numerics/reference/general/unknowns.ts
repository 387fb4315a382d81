// The state and the controls as variables of a chain, and formulas as expressions in those.
import { call, parse, squaredNorm, sumOf, type Call, type Formula } from "../../support/general/formula.js";
import { partNamed, type Control, type GeneralModel } from "../../support/general/model.js";
import type { Geometry } from "../simplices.js";
import { Chain } from "./chain.js";
import type { Limit } from "./interior-point.js";
import { apply, type Local } from "./jet.js";
import { Places, type Place } from "./places.js";
import { only, scale, type Expression, type Linear } from "./stage.js";

/** A moment of a step, from 0 at its start to 1 at its end. Steps count from 1, and a steady problem has one. */
export interface Instant {
  step: number;
  fraction: number;
}

export class Unknowns {
  readonly chain = new Chain();
  readonly places: Places;
  readonly free: number[] = [];
  readonly bounds: Limit[] = [];
  /** By time level and node. */
  readonly states: number[][];
  /** By name, step − 1 and node. A uniform control has the one node 0. */
  readonly controls = new Map<string, Map<number, number>[]>();
  readonly stepLength: number;
  /** Where each step takes its equation and its share of a total, and where it ends. */
  readonly middles: Instant[];
  readonly ends: Instant[];

  constructor(
    readonly model: GeneralModel,
    geometry: Geometry,
  ) {
    const { time } = model;
    this.places = new Places(geometry);
    this.stepLength = time ? (time.to - time.from) / time.steps : 1;
    this.ends = Array.from({ length: time?.steps ?? 1 }, (_, k) => ({ step: k + 1, fraction: 1 }));
    this.middles = this.ends.map(({ step }) => ({ step, fraction: time?.midpoint ? 0.5 : 1 }));
    const level = () => geometry.points.map(() => this.chain.variable(model.typicalState));
    this.states = [time ? level() : [], ...this.ends.map(level)];
    for (const control of model.controls) {
      const steady = control.steady && this.addControl(control, this.ends[0]);
      this.controls.set(
        control.name,
        this.ends.map((end) => steady || this.addControl(control, end)),
      );
    }
  }

  expression(formula: Formula, instant: Instant, place?: Place): Expression {
    const inputs: Linear[] = [];
    const known = new Map<string, Local>();
    const input = (key: string, form: Linear) => {
      if (!known.has(key)) known.set(key, form.length > 0 ? { input: inputs.push(form) - 1 } : 0);
      return known.get(key)!;
    };
    const lower = (node: Formula): Local => {
      if (typeof node === "number") return node;
      if (typeof node === "string")
        return this.datum(node, instant, place) ?? input(node, this.field(node, instant, place));
      const [first, second] = node.args;
      if (node.op === "inside") return Number(place!.within(partNamed(this.model, first)));
      if (node.op === "dot") return lower(this.inner(first, second));
      if (node.op === "dt") {
        const [before, after] = [0, 1].map((fraction) => this.field("y", { ...instant, fraction }, place));
        return input("dt(y)", scale(1 / this.stepLength, [...after, ...scale(-1, before)]));
      }
      if (node.op === "index") {
        const [name, axis] = [(first as Call).args[0] as string, Number(second) - 1];
        const shapes = place!.gradients!.map((gradient) => gradient[axis]);
        return input(`${name} ${axis}`, this.field(name, instant, { ...place!, shapes }));
      }
      const terms = this.termsOf(node, instant);
      if (terms) return { input: inputs.push(only(this.chain.define(terms))) - 1 };
      return apply(node.op, lower(first), lower(second ?? 0));
    };
    return { formula: lower(formula), inputs };
  }

  /** A variable that holds the formula's value. */
  number(formula: Formula, instant: Instant, place?: Place): number {
    return this.chain.define([[1, this.expression(formula, instant, place)]]);
  }

  /** The value of a formula without unknowns. */
  data(text: string, instant: Instant, place?: Place): number {
    return this.expression(parse(text), instant, place).formula as number;
  }

  field(name: string, { step, fraction }: Instant, place?: Place): Linear {
    const interpolate = (variableAt: (node: number) => number | undefined): Linear =>
      place!.nodes.flatMap((node, k) => {
        const variable = variableAt(node);
        return variable === undefined ? [] : only(variable, place!.shapes[k]);
      });
    if (name === "y") {
      const level = (k: number, share: number) =>
        share
          ? scale(
              share,
              interpolate((n) => this.states[k][n]),
            )
          : [];
      return [...level(step - 1, 1 - fraction), ...level(step, fraction)];
    }
    const { part } = this.model.controls.find((control) => control.name === name)!;
    const variables = this.controls.get(name)![step - 1];
    if (!part) return only(variables.get(0)!);
    return place!.within(part) ? interpolate((node) => variables.get(node)) : [];
  }

  private datum(name: string, { step, fraction }: Instant, place?: Place): number | undefined {
    if (name === "pi") return Math.PI;
    if (name === "t") return this.model.time!.from + (step - 1 + fraction) * this.stepLength;
    return /^s\d$/.test(name) ? place!.point[Number(name[1]) - 1] : undefined;
  }

  private inner(a: Formula, b: Formula): Formula {
    const [left, right] = [a, b].map((vector) => {
      if (typeof vector === "object" && vector.op === "[") return vector.args;
      if (typeof vector !== "object" || vector.op !== "grad") return [vector];
      return this.places.geometry.points[0].map((_, axis) => call("index", vector, axis + 1));
    });
    return sumOf(left.map((entry, axis) => call("*", entry, right[axis])));
  }

  /** The weighted terms whose sum is an integral, a point value or the like. Other calls have none. */
  private termsOf(node: Call, instant: Instant): [number, Expression][] | undefined {
    const norm = squaredNorm(node);
    const [first, second] = (norm ?? node).args;
    if (norm || node.op === "integral" || node.op === "mean") {
      const places = this.places.quadrature(partNamed(this.model, second));
      const measure = node.op === "mean" ? places.reduce((total, { weight }) => total + weight, 0) : 1;
      const integrand = norm ? this.inner(first, first) : first;
      return places.map((place) => [place.weight / measure, this.expression(integrand, instant, place)]);
    }
    switch (node.op) {
      case "at":
        return [[1, this.expression(first, instant, this.places.at((second as Call).args as number[]))]];
      case "total":
        return this.middles.map((middle) => [this.stepLength, this.expression(first, middle)]);
      case "final":
        return [[1, this.expression(first, this.ends.at(-1)!)]];
      case "squared_error":
        return this.model.readings!.map(({ point, value, deviation = 1, time }) => {
          const when = time === undefined ? instant : this.instantAt(time);
          return [deviation ** -2, this.expression(call("^", call("-", first, value), 2), when, this.places.at(point))];
        });
    }
  }

  private instantAt(time: number): Instant {
    const steps = (time - this.model.time!.from) / this.stepLength;
    const step = Math.min(Math.floor(steps) + 1, this.ends.length);
    return { step, fraction: steps - (step - 1) };
  }

  private addControl({ part, lower, upper }: Control, instant: Instant): Map<number, number> {
    const entries = (part ? this.places.nodes(part) : [undefined]).map((place): [number, number] => {
      const from = lower === undefined ? -Infinity : this.data(lower, instant, place);
      const to = upper === undefined ? Infinity : this.data(upper, instant, place);
      const variable = this.chain.variable([(from + to) / 2, from + 1, to - 1, 0].find(Number.isFinite));
      this.free.push(variable);
      if (from > -Infinity) this.bounds.push({ form: only(variable, -1), bound: -from, kind: "hard" });
      if (to < Infinity) this.bounds.push({ form: only(variable), bound: to, kind: "hard" });
      return [place?.nodes[0] ?? 0, variable];
    });
    return new Map(entries);
  }
}
