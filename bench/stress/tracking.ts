// The controls of a stress problem, and its cost. Every control has finite bounds, so a minimum exists at α = 0 too.
import { drawPoint, type Body } from "./body.js";
import { short, type Draft } from "./draft.js";

export interface Control {
  /** Its term in the cost, without α and without dimensions. */
  effort: string;
  /** Whether it acts in the near half alone. */
  confined: boolean;
  /** Makes some admissible control meet a target exactly, and gives that target. */
  attain(): string;
}

const measure = (draft: Draft, codimension = 0) => `L^${draft.dimension - codimension}`;
const inTime = (draft: Draft) => draft.operator.some((term) => term.includes("dt("));

interface Field {
  part?: string;
  /** The control that counts as 1, and the multiple of it that raises theta by about 1. */
  unit: string;
  need: number;
  /** Whether it is never negative. */
  heatsOnly?: boolean;
}

/** Declares the field u, and gives an admissible value that touches its bounds. */
function drawField(draft: Draft, { part, unit, need, heatsOnly = false }: Field): string {
  const { random } = draft;
  const upper = need * random.pick([0.7, 2, 10]);
  const lower = random.chance(0.5) || heatsOnly ? 0 : -upper;
  const bounds = [lower, upper].map((bound) => `${short(bound)} * ${unit}`).join(", ");
  draft.declarations.push(`control u${part ? ` on ${part}` : ""} in [${bounds}]`);
  return `clamp(${short(need)} * ${unit} * (0.4 + ${draft.wave()}), ${bounds})`;
}

/** There is no `response` in time, so there the control has a load to cancel, and the target is the state at rest. */
function attainer(draft: Draft, admissible: string, cancel: (load: string) => void): () => string {
  return () => {
    if (!inTime(draft)) return `response(${admissible})`;
    cancel(`${admissible} * sin(pi * phase)^2`);
    return "ambient";
  };
}

export function drawSource(draft: Draft, body: Body, { heatsOnly = false, sparse = false } = {}): Control {
  const confined = body.carries && draft.random.chance(0.35);
  if (confined) draft.declarations.push("region heater = s1 < 0.4");
  const need = body.source * (confined ? 2.5 : 1);
  const admissible = drawField(draft, { part: confined ? "heater" : undefined, unit: "unitSource", need, heatsOnly });
  draft.sources.push("u");
  if (sparse) {
    draft.traits.push("L1");
    const weight = draft.random.pick([0.003, 0.03, 0.1]) / need;
    draft.cost.push(`${short(weight)} * costUnit / (unitSource * ${measure(draft)}) * norm1(u)`);
  }
  return {
    effort: `norm(u)^2 / (unitSource^2 * ${measure(draft)})`,
    confined,
    attain: attainer(draft, admissible, (load) => draft.sources.push(`-${load}${confined ? " * inside(heater)" : ""}`)),
  };
}

/** A control on the near side, which the body must have spared. */
export function drawWallControl(draft: Draft, body: Body): Control {
  const kind = draft.random.pick(["Neumann", "Robin", "Dirichlet"] as const);
  const [unit, need, left] = (
    {
      Neumann: ["unitFlux", body.flux, "flux(T)"],
      Robin: ["unitFlux", body.flux + 5, "flux(T) + 5 * unitFlux * theta"],
      Dirichlet: ["rise", 1.5, "T - ambient"],
    } as const
  )[kind];
  draft.traits.push(`${kind} control`);
  const admissible = drawField(draft, { part: "near", unit, need });
  const line = draft.conditions.push(`${left} = u on near`) - 1;
  return {
    effort: `norm(u, near)^2 / (${unit}^2 * ${measure(draft, 1)})`,
    confined: body.carries,
    attain: attainer(draft, admissible, (load) => (draft.conditions[line] = `${left} = u - ${load} on near`)),
  };
}

/** The logarithm of the conductivity, which must be the factor exp(u) of the diffusion. */
export function drawCoefficient(draft: Draft, body: Body): Control {
  draft.declarations.push("control u in [-1, 1]");
  draft.sources.push(`${short(body.source)} * unitSource`);
  return {
    effort: `(L^2 * norm(grad(u))^2 + norm(u)^2) / ${measure(draft)}`,
    confined: false,
    attain: () => `response(clamp(1.3 * ${draft.wave()}, -1, 1))`,
  };
}

/**
 * A few heaters under a budget. Some admissible powers keep the body at rest, within the budget: none, or those that
 * cancel the load.
 */
export function drawHeaters(draft: Draft, body: Body, count: number): Control {
  const { random } = draft;
  const confined = body.carries && random.chance(0.35);
  const names = Array.from({ length: count }, (_, k) => `P${k + 1}`);
  const shapes = names.map((_, k) => {
    const centre = [random.between(0.05, confined ? 0.3 : 0.95), (k + 0.5) / count, random.between(0.2, 0.8)];
    const squares = draft.perAxis((axis) => `(s${axis} - ${short(centre[axis - 1])})^2`).join(" + ");
    return `exp(-(${squares}) / 0.04)${confined ? " * (s1 < 0.4)" : ""}`;
  });
  const upper = (body.source * random.pick([1, 3]) * 3 ** draft.dimension) / count;
  const power = (share: number) => `${short(share * upper)} * unitSource`;
  draft.traits.push(`${count} heater${count > 1 ? "s" : ""}`);
  draft.declarations.push(
    `control ${names.join(", ")} uniform in [0, ${power(1)}]`,
    ...shapes.map((shape, k) => `let heater${k + 1} = ${shape}`),
  );
  draft.sources.push(...names.map((name, k) => `${name} * heater${k + 1}`));
  draft.conditions.push(`${names.join(" + ")} <= ${power(count * random.between(0.35, 0.8))}`);
  return {
    effort: `(${names.map((name) => `${name}^2`).join(" + ")}) / unitSource^2`,
    confined,
    attain() {
      const pulse = inTime(draft) ? " * sin(pi * phase)^2" : "";
      draft.sources.push(...names.map((_, k) => `-${power(random.between(0, 0.3))} * heater${k + 1}${pulse}`));
      return "ambient";
    },
  };
}

function drawTarget(draft: Draft, control: Control): string {
  const { random } = draft;
  if (random.chance(0.3)) {
    draft.traits.push("attainable target");
    return control.attain();
  }
  const shape = random.pick(["1", `(0.5 + ${draft.wave()})`, `(s1 + ${random.between(0.3, 1.5)}*s2 > 0.9)`]);
  return `ambient + rise * ${shape}${inTime(draft) ? " * min(1, 2 * phase)" : ""}`;
}

/** The misfit, and its unit. */
function drawMisfit(draft: Draft, body: Body, control: Control, sensors: number): [string, string] {
  if (sensors > 0) {
    draft.traits.push(`${sensors} sensors`);
    const errors = Array.from({ length: sensors }, () => `at(T - target, ${drawPoint(draft)})^2`);
    return [`(${errors.join(" + ")})`, `${sensors} * rise^2`];
  }
  if (body.freeLid && body.carries && draft.random.chance(0.25)) {
    draft.traits.push("boundary observation");
    return ["norm(T - target, lid)^2", `rise^2 * ${measure(draft, 1)}`];
  }
  const apart = control.confined && draft.random.chance(0.7);
  if (apart) {
    draft.traits.push("control and observation apart");
    draft.declarations.push("region observed = s1 > 0.6");
  }
  return [`norm(T - target${apart ? ", observed" : ""})^2`, `rise^2 * ${measure(draft)}`];
}

export const ALPHAS = [1, 1e-2, 1e-4, 1e-6, 1e-8, 0];

/** The misfit keeps its units, as a user would write it, and α is converted to match. */
export function drawCost(draft: Draft, body: Body, control: Control, { alphas = ALPHAS, sensors = 0 } = {}): void {
  const alpha = draft.random.pick(alphas);
  draft.traits.push(`α = ${alpha === 0 || alpha === 1 ? alpha : alpha.toExponential()}`);
  const target = drawTarget(draft, control);
  const [misfit, unit] = drawMisfit(draft, body, control, sensors);
  draft.declarations.push(`let target = ${target}`, `let costUnit = ${unit}`);
  const atEnd = inTime(draft) && draft.random.chance(0.3);
  if (atEnd) draft.traits.push("final observation");
  draft.cost.unshift(atEnd ? `duration * final(${misfit})` : misfit);
  if (alpha === 0) return;
  draft.declarations.push(`param alpha = ${alpha}`);
  draft.cost.push(`alpha * costUnit * ${control.effort}`);
}
