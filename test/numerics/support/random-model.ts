// Seeded problems that mix every feature of the language.
import { assemble } from "../reference/assemble.js";
import { ReducedCost } from "../reference/reduced.js";
import { geometryOf } from "../reference/simplices.js";
import { byRegion, constant, one, product, slab, wave, zero } from "./fields.js";
import { irregularMesh } from "./irregular-mesh.js";
import { dimensionOf, everywhere, wholeBoundary, type Domain, type Field, type Model, type Part } from "./model.js";
import { Random } from "./random.js";

export interface Recipe {
  /** "small" is solved directly; "large" has 1,000 nodes or more, and needs multigrid. */
  size: "small" | "large";
  /** Keeps to the paper's class: control and observation on the whole domain, with constant weights. */
  distributed?: boolean;
  /** The powers of ten between which α lies, relative to the square of the control's effect on the state. */
  alpha?: [number, number];
}

const HOLE = [
  [0.42, 0.4],
  [0.6, 0.45],
  [0.5, 0.62],
];
const NOTCHED_SQUARE = [
  [0, 0],
  [1, 0],
  [1, 0.7],
  [0.75, 0.75],
  [0.7, 1],
  [0, 1],
];

function randomDomain(random: Random, size: Recipe["size"]): Domain {
  const large = size === "large";
  const grid = (dimension: number, from: number, to: number): Domain => {
    const refine = random.integer(0, 1);
    const cells = Array.from({ length: dimension }, () => Math.ceil(random.integer(from, to) / 2 ** refine));
    return { kind: "grid", extent: cells.map(() => 1), cells, refine };
  };
  return random.pick<() => Domain>([
    () => (large ? grid(2, 32, 48) : grid(2, 6, 13)),
    () => (large ? grid(2, 32, 48) : grid(2, 6, 13)),
    () => (large ? grid(3, 9, 12) : grid(3, 4, 5)),
    () => ({ kind: "disk", refine: large ? 5 : 3 }),
    () => ({ kind: "polygon", outer: NOTCHED_SQUARE, holes: [HOLE], size: large ? 0.04 : 0.2 }),
    () => irregularMesh(random, 2, large ? random.integer(32, 44) : 9),
    () => irregularMesh(random, 3, large ? 10 : 4),
  ])();
}

class Ingredients {
  constructor(
    readonly random: Random,
    readonly dimension: number,
  ) {}

  /** A constant or a wave, within `spread` of `mean`. */
  field(mean: number, spread: number): Field {
    const { random } = this;
    if (random.chance(0.3)) return constant(random.between(mean - spread, mean + spread));
    return this.wave(mean, spread);
  }

  wave(mean: number, amplitude: number): Field {
    const k = Array.from({ length: this.dimension }, () => this.random.between(-7, 7));
    return wave(mean, amplitude, k, this.random.between(0, 6));
  }

  /** The part below or above a cut. The cut's last digits keep it off every centroid. */
  side(name: string, of: Part["of"], high: boolean, axis = this.random.integer(0, this.dimension - 1)): Part {
    const cut = this.random.between(0.3, 0.45) + 1.23e-5;
    return high ? slab(name, of, axis, 1 - cut, 9) : slab(name, of, axis, -9, cut);
  }

  /** Diagonally dominant, and so positive definite. */
  tensor(): Field[][] {
    const axes = Array.from({ length: this.dimension }, (_, axis) => axis);
    const upper = axes.map((a) => axes.map((b) => (a === b ? this.field(1.5, 0.5) : this.field(0, 0.4))));
    return axes.map((a) => axes.map((b) => upper[Math.min(a, b)][Math.max(a, b)]));
  }
}

function randomEquation(make: Ingredients, domain: Domain, distributed: boolean): Model {
  const { random } = make;
  const material = make.side("material", "cells", random.chance(0.5));
  const axis = random.integer(0, make.dimension - 1);
  const held = make.side("held", "facets", false, axis);
  const wall = make.side("wall", "facets", true, axis);
  const place = distributed ? everywhere : random.pick([everywhere, make.side("heater", "cells", false), wall]);
  const dirichletParts = random.pick(
    place === wall ? [[held], []] : [[wholeBoundary], [wholeBoundary, held], [held], []],
  );
  const anchored = dirichletParts.length > 0;
  const hasWall = place === wall || (dirichletParts[0] !== wholeBoundary && random.chance(0.7));
  return {
    domain,
    regions: [material],
    diffusion: random.pick([
      one,
      make.field(1, 0.6),
      make.tensor(),
      byRegion(material, constant(random.magnitude(-1.5, 1.5)), make.field(1, 0.3)),
    ]),
    reaction: (!anchored && !hasWall) || random.chance(0.4) ? make.field(3, 2) : undefined,
    source: random.chance(0.6) ? make.field(0, 2) : undefined,
    dirichlet: dirichletParts.map((part) => ({ part, value: random.chance(0.5) ? zero : make.field(0, 0.2) })),
    flux: hasWall
      ? [{ part: wall, transfer: anchored && random.chance(0.4) ? zero : make.field(3, 2), value: make.field(0, 0.5) }]
      : [],
    control: {
      part: place,
      gain: distributed ? one : random.pick([one, constant(-2), make.wave(1, 0.7)]),
      weight: one,
      lower: constant(-Infinity),
      upper: constant(Infinity),
    },
    tracking: [],
  };
}

function randomTracking(make: Ingredients, distributed: boolean): Model["tracking"] {
  const { random } = make;
  if (distributed) return [{ part: everywhere, weight: one, target: make.wave(0, 0.5) }];
  const sensor = make.side("sensor", "cells", true);
  const rim = make.side("rim", "facets", true);
  return random
    .pick([[everywhere], [everywhere], [sensor], [everywhere, rim], [sensor, rim]])
    .map((part) => ({ part, weight: random.chance(0.5) ? one : make.field(1, 0.8), target: make.wave(0, 0.5) }));
}

/** On a coarse cube: the sizes of the state that a unit control gives, and of the gradient at u = 0. */
function scalesOf(model: Model, random: Random): { effect: number; pull: number } {
  const dimension = dimensionOf(model.domain) as 2 | 3;
  const mesh = irregularMesh(random, dimension, dimension === 2 ? 6 : 4);
  const cost = new ReducedCost(assemble(model, geometryOf(mesh)));
  const { lift, controlMass } = cost.problem;
  const ones = lift.map(() => 1);
  const rest = cost.state(lift.map(() => 0));
  const masses = controlMass.times(ones);
  const gradient = cost.gradient(lift.map(() => 0));
  return {
    effect: Math.max(...cost.state(ones).map((value, node) => Math.abs(value - rest[node]))),
    pull: Math.max(...gradient.map((value, node) => (masses[node] > 0 ? Math.abs(value) / masses[node] : 0))),
  };
}

export function randomModel(seed: number, { size, distributed = false, alpha = [-4, 0] }: Recipe): Model {
  const random = new Random(seed);
  const domain = randomDomain(random, size);
  const make = new Ingredients(random, dimensionOf(domain));
  const model = randomEquation(make, domain, distributed);
  model.tracking = randomTracking(make, distributed);
  if (!distributed && random.chance(0.3)) {
    model.linear = [{ part: random.pick([everywhere, wholeBoundary]), weight: make.field(0, 0.1) }];
  }

  // The weights and bounds follow the problem's own scales, so that bounds and the L1 term do hold somewhere.
  const { effect, pull } = scalesOf(model, random);
  const rounded = (value: number) => constant(Number(value.toPrecision(3)));
  const weight = random.magnitude(...alpha) * effect ** 2;
  const reach = rounded((random.magnitude(-0.7, 0.7) * pull) / (weight + effect ** 2));
  const { control } = model;
  control.weight = distributed || random.chance(0.6) ? rounded(weight) : product(rounded(weight), make.wave(1, 0.8));
  if (random.chance(0.85)) control.lower = random.pick([zero, product(reach, make.field(-1, 0.9))]);
  if (random.chance(0.85)) control.upper = product(reach, make.field(1, 0.9));
  if (random.chance(0.25)) control.reference = product(reach, make.field(0, 1));
  if (!distributed && random.chance(0.35))
    control.sparsity = Number((pull * random.magnitude(-2, -0.5)).toPrecision(3));
  return model;
}
