// Writes a model as a problem file, in the model's units.
import { dimensionOf, unitsOf, type Domain, type Field, type Model, type Part, type Point } from "./model.js";

export function writeSource(model: Model): string {
  const { length } = unitsOf(model);
  const axes = [1, 2, 3].slice(0, dimensionOf(model.domain));
  return [
    ...domainLines(model.domain, length),
    ...axes.map((axis) => `let s${axis} = x${axis} / ${length}`),
    ...declarations(model),
    "state y",
    controlLine(model),
    `minimize ${costTerms(model).join("\n  + ")}`,
    "subject to",
    ...constraints(model).map((line) => `  ${line}`),
    ...(model.control.interior ? ['solver control_space = "interior"'] : []),
    "",
  ].join("\n");
}

export function domainLines(domain: Domain, length: number): string[] {
  const ring = (corners: Point[]) => JSON.stringify(corners.map((corner) => corner.map((s) => s * length)));
  switch (domain.kind) {
    case "grid": {
      const sides = domain.extent.map((extent) => `[0, ${extent * length}]`).join(", ");
      const cells = domain.cells.length === 1 ? domain.cells[0] : `[${domain.cells.join(", ")}]`;
      return [
        `domain ${["interval", "rectangle", "box"][domain.cells.length - 1]}(${sides})`,
        `mesh cells = ${cells}, refine = ${domain.refine ?? 0}`,
      ];
    }
    case "disk":
      // This size leaves the hexagon as it is, so that refinements count from it.
      return [`domain disk(radius = ${length})`, `mesh size = ${2 * length}, refine = ${domain.refine}`];
    case "polygon": {
      const holes = domain.holes.length > 0 ? `, holes = [${domain.holes.map(ring).join(", ")}]` : "";
      return [
        `domain polygon(${ring(domain.outer)}${holes})`,
        `mesh size = ${domain.size * length}, refine = ${domain.refine ?? 0}`,
      ];
    }
    case "arrays":
      return [];
  }
}

function declarations(model: Model): string[] {
  const users = [model.control, ...model.dirichlet, ...(model.flux ?? []), ...model.tracking, ...(model.linear ?? [])];
  return partLines([...new Set([...(model.regions ?? []), ...users.map(({ part }) => part)])]);
}

export function partLines(parts: Part[]): string[] {
  return parts
    .filter(({ test }) => test !== null)
    .map(({ of, name, test }) => `${of === "cells" ? "region" : "boundary"} ${name} = ${test}`);
}

function scaled(factor: number, field: Field): string {
  return factor === 1 ? field.text : `(${factor} * ${field.text})`;
}

function controlLine(model: Model): string {
  const { part, lower, upper } = model.control;
  const { control } = unitsOf(model);
  return `control u${part.name && ` on ${part.name}`} in [${scaled(control, lower)}, ${scaled(control, upper)}]`;
}

function costTerms(model: Model): string[] {
  const { length, cost, state, control } = unitsOf(model);
  const dimension = dimensionOf(model.domain);
  const density = (part: Part) => cost / length ** (part.of === "cells" ? dimension : dimension - 1);
  const over = (part: Part) => part.name && `, ${part.name}`;
  const { part, weight, reference, sparsity } = model.control;
  const deviation = reference ? `(u - ${scaled(control, reference)})` : "u";
  return [
    ...model.tracking.map((term) => {
      const factor = scaled(density(term.part) / state ** 2, term.weight);
      return `integral(${factor} * (y - ${scaled(state, term.target)})^2${over(term.part)}) / 2`;
    }),
    ...(model.linear ?? []).map(
      (term) => `integral(${scaled(density(term.part) / state, term.weight)} * y${over(term.part)})`,
    ),
    `integral(${scaled(density(part) / control ** 2, weight)} * ${deviation}^2) / 2`,
    ...(sparsity ? [`${(sparsity * density(part)) / control} * norm1(u)`] : []),
  ];
}

function constraints(model: Model): string[] {
  const { length, state, control, equation } = unitsOf(model);
  const { diffusion, reaction, source } = model;
  const entry = (field: Field) => scaled((equation * length ** 2) / state, field);
  const matrix = Array.isArray(diffusion)
    ? `[${diffusion.map((row) => `[${row.map(entry).join(", ")}]`).join(", ")}]`
    : entry(diffusion);
  const drive = (factor: number) => ` + ${scaled(factor / control, model.control.gain)} * u`;
  const left = `-div(${matrix} * grad(y))${reaction ? ` + ${scaled(equation / state, reaction)} * y` : ""}`;
  const right = (source ? scaled(equation, source) : "0") + (model.control.part.of === "cells" ? drive(equation) : "");
  const wall = equation * length;
  return [
    `${left} = ${right}`,
    ...model.dirichlet.map(({ part, value }) => `y = ${scaled(state, value)} on ${part.name}`),
    ...(model.flux ?? []).map(({ part, transfer, value }) => {
      const given = scaled(wall, value) + (part === model.control.part ? drive(wall) : "");
      return `flux(y) + ${scaled(wall / state, transfer)} * y = ${given} on ${part.name}`;
    }),
  ];
}
