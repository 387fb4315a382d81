// Writes a general model as a problem file, in the model's units.
import { dimensionOf, type Part } from "../model.js";
import { domainLines, partLines } from "../source.js";
import { call, parse, print, squaredNorm, sumOf, type Formula } from "./formula.js";
import { partNamed, partsOf, unitOfConstraint, unitsOf, type Control, type GeneralModel } from "./model.js";

export const READINGS_FILE = "readings.csv";

const times = (factor: number, formula: Formula): Formula => {
  if (typeof formula === "object" && formula.op === "*" && typeof formula.args[0] === "number") {
    return times(factor * formula.args[0], formula.args[1]);
  }
  return Math.abs(factor - 1) < 1e-15 ? formula : call("*", Number(factor.toPrecision(15)), formula);
};
const on = ({ name }: Part) => name && ` on ${name}`;

class Writer {
  readonly units;
  readonly dimension;

  constructor(readonly model: GeneralModel) {
    this.units = unitsOf(model);
    this.dimension = dimensionOf(model.domain);
  }

  /** `factor` times a formula of the model, in the file's unknowns. */
  scaled(factor: number, text: string): Formula {
    return times(factor, this.convert(parse(text)));
  }

  private unitOf(name: Formula): number {
    const { state, time, control } = this.units;
    if (this.model.controls.some((candidate) => candidate.name === name)) return control;
    return name === "y" ? state : name === "t" ? time : 1;
  }

  private measureOf(part: Part): number {
    return this.units.length ** (this.dimension - Number(part.of === "facets"));
  }

  private convert(formula: Formula): Formula {
    if (typeof formula !== "object") return times(1 / this.unitOf(formula), formula);
    const { length, time, state } = this.units;
    const inner = ({ op, args } = formula) => call(op, ...args.map((arg) => this.convert(arg)));
    const [first, second] = formula.args;
    const norm = squaredNorm(formula);
    if (norm) return times(1 / this.measureOf(partNamed(this.model, norm.args[1])), call("^", inner(norm), 2));
    switch (formula.op) {
      case "grad":
        return times(length / this.unitOf(first), formula);
      case "index":
        return times(length / this.unitOf((first as typeof formula).args[0]), formula);
      case "integral":
        return times(1 / this.measureOf(partNamed(this.model, second)), inner());
      case "total":
        return times(1 / time, inner());
      case "at":
        return call("at", this.convert(first), call("[", ...(second as typeof formula).args.map((s) => +s * length)));
      case "squared_error": {
        const weighted = this.model.readings?.[0].deviation !== undefined;
        const sum = call(formula.op, "y", `"${READINGS_FILE}"`, '"value"', ...(weighted ? ['sigma = "sd"'] : []));
        return times(weighted ? 1 : 1 / state ** 2, sum);
      }
      default:
        return inner();
    }
  }

  controlLine({ name, part, steady, lower, upper }: Control): string {
    const bound = (text: string | undefined, none: string) =>
      text === undefined ? none : print(this.scaled(this.units.control, text));
    const bounds = (lower ?? upper) === undefined ? "" : ` in [${bound(lower, "-inf")}, ${bound(upper, "inf")}]`;
    return `control ${name}${part ? on(part) : " uniform"}${steady ? " steady" : ""}${bounds}`;
  }

  costLine(): string {
    const { model, units } = this;
    const sign = model.maximize ? -1 : 1;
    const terms = model.cost.map((text) => {
      const isRate = !/\b(total|final)\(/.test(text) && !(text.includes("squared_error") && hasTimedReadings(model));
      return this.scaled((sign * units.cost) / (isRate ? units.time : 1), text);
    });
    for (const { name, part, sparsity } of model.controls) {
      if (!part || sparsity === undefined) continue;
      const factor = (sign * units.cost) / (units.control * units.time * this.measureOf(part));
      terms.push(times(factor, call("norm1", call("*", this.scaled(1, sparsity), name))));
    }
    return `${model.maximize ? "maximize" : "minimize"} ${terms.map((term) => print(term)).join("\n  + ")}`;
  }

  equationLine(): string {
    const { diffusion, drift, wind, reaction, time, pointSources = [] } = this.model;
    const { equation, length, state } = this.units;
    const vector = (factor: number, texts: string[]) => call("[", ...texts.map((text) => this.scaled(factor, text)));
    const conductance = (equation * length ** 2) / state;
    const coefficient = Array.isArray(diffusion)
      ? call("[", ...diffusion.map((row) => vector(conductance, row)))
      : this.scaled(conductance, diffusion);
    const diffusive = call("*", coefficient, "grad(y)");
    const terms = [
      ...(time ? [call("*", this.scaled((equation * this.units.time) / state, time.capacity), "dt(y)")] : []),
      call("negate", call("div", drift ? call("-", diffusive, vector(equation * length, drift)) : diffusive)),
      ...(wind ? [call("dot", vector((equation * length) / state, wind), "grad(y)")] : []),
      this.scaled(equation, reaction),
    ];
    const sources = pointSources.map(({ point, strength }) => {
      const place = call("[", ...point.map((s) => s * length));
      return call("*", this.scaled(equation * length ** this.dimension, strength), call("delta", place));
    });
    return `${print(sumOf(terms))} = ${sources.length > 0 ? print(sumOf(sources)) : 0}`;
  }

  conditionLines(): string[] {
    const { model } = this;
    const { equation, length, state } = this.units;
    const text = (factor: number, formula: string) => print(this.scaled(factor, formula));
    return [
      ...(model.dirichlet ?? []).map(({ part, value }) => `y = ${text(state, value)}${on(part)}`),
      ...(model.flux ?? []).map(({ part, loss }) => `flux(y) + ${text(equation * length, loss)} = 0${on(part)}`),
      ...(model.time ? [`initial(y) = ${text(state, model.time.initial)}`] : []),
      ...(model.constraints ?? []).map((constraint) => {
        const { left, relation, right, part } = constraint;
        const unit = unitOfConstraint(model, constraint);
        return `${text(unit, left)} ${relation} ${text(unit, right)}${part ? on(part) : ""}`;
      }),
    ];
  }
}

const hasTimedReadings = (model: GeneralModel) => model.readings?.[0].time !== undefined;

export function writeSource(model: GeneralModel): string {
  const writer = new Writer(model);
  const { length, time: second } = writer.units;
  const { time, reports = {} } = model;
  const scheme = time?.midpoint ? ', scheme = "crank-nicolson"' : "";
  return [
    ...domainLines(model.domain, length),
    ...(time ? [`time [${time.from * second}, ${time.to * second}], steps = ${time.steps}${scheme}`] : []),
    ...[1, 2, 3].slice(0, writer.dimension).map((axis) => `let s${axis} = x${axis} / ${length}`),
    ...partLines(partsOf(model)),
    "state y",
    ...model.controls.map((control) => writer.controlLine(control)),
    writer.costLine(),
    ...Object.entries(reports).map(([name, text]) => `report ${name} = ${print(writer.scaled(1, text))}`),
    "subject to",
    ...[writer.equationLine(), ...writer.conditionLines()].map((line) => `  ${line}`),
    "",
  ].join("\n");
}

export function writeReadings(model: GeneralModel): string {
  const { length, state, time: second } = unitsOf(model);
  const rows = (model.readings ?? []).map(({ point, value, deviation, time }) => ({
    ...Object.fromEntries(point.map((s, axis) => [`x${axis + 1}`, s * length])),
    ...(time !== undefined && { t: time * second }),
    ...(deviation !== undefined && { sd: deviation * state }),
    value: value * state,
  }));
  return [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))].map((row) => `${row.join(",")}\n`).join("");
}
