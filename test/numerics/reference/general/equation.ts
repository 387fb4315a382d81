// The Galerkin equations of each step: ∫ F·∇φ + r φ, with the conditions and the point sources.
import { parse } from "../../support/general/formula.js";
import type { GeneralModel } from "../../support/general/model.js";
import { everywhere } from "../../support/model.js";
import type { Place } from "./places.js";
import { only, Stage } from "./stage.js";
import type { Unknowns } from "./unknowns.js";

function fluxAlong({ diffusion, drift }: GeneralModel, axis: number): string {
  const diffusive = Array.isArray(diffusion)
    ? diffusion[axis].map((entry, other) => `(${entry}) * grad(y)[${other + 1}]`).join(" + ")
    : `(${diffusion}) * grad(y)[${axis + 1}]`;
  return drift ? `${diffusive} - (${drift[axis]})` : diffusive;
}

function remainderOf({ reaction, wind, time }: GeneralModel): string {
  const convection = wind ? ` + dot([${wind.join(", ")}], grad(y))` : "";
  return `${reaction}${convection}${time ? ` + (${time.capacity}) * dt(y)` : ""}`;
}

export function addEquations(unknowns: Unknowns): void {
  const { model, places, states, chain } = unknowns;
  if (model.time) {
    const stage = new Stage(states[0]);
    const miss = parse(`y - (${model.time.initial})`);
    for (const place of places.nodes(everywhere)) {
      stage.add(only(states[0][place.nodes[0]]), unknowns.expression(miss, { step: 1, fraction: 0 }, place));
    }
    chain.append(stage);
  }

  for (const middle of unknowns.middles) {
    const state = states[middle.step];
    const stage = new Stage(state);
    const held = new Set<number>();
    for (const { part, value } of (model.dirichlet ?? []).toReversed()) {
      const miss = parse(`y - (${value})`);
      for (const place of places.nodes(part).filter(({ nodes }) => !held.has(nodes[0]))) {
        held.add(place.nodes[0]);
        stage.add(only(state[place.nodes[0]]), unknowns.expression(miss, { ...middle, fraction: 1 }, place));
      }
    }
    const addTested = (text: string, where: Place[], tests = (place: Place) => place.shapes) => {
      const formula = parse(text);
      for (const place of where) {
        const values = tests(place);
        const rows = place.nodes.flatMap((node, k) =>
          held.has(node) ? [] : only(state[node], place.weight * values[k]),
        );
        stage.add(rows, unknowns.expression(formula, middle, place));
      }
    };
    const inCells = places.quadrature(everywhere);
    addTested(remainderOf(model), inCells);
    for (const axis of inCells[0].point.keys()) {
      addTested(fluxAlong(model, axis), inCells, (place) => place.gradients!.map((gradient) => gradient[axis]));
    }
    for (const { part, loss } of model.flux ?? []) addTested(loss, places.quadrature(part));
    for (const { point, strength } of model.pointSources ?? []) addTested(`-(${strength})`, [places.at(point)]);
    chain.append(stage);
  }
}
