// The classes of the stress run. Each equation is monotone, so it has one solution for each control. Each constraint
// holds strictly for a body at rest, which some admissible control gives, so each problem is feasible.
import { drawChannel, drawConductor, drawMesh, drawPoint, drawDiffusion, type Body } from "./body.js";
import { short, type Draft } from "./draft.js";
import { ALPHAS, drawCoefficient, drawCost, drawHeaters, drawSource, drawWallControl } from "./tracking.js";

function drawReaction(draft: Draft, body: Body): void {
  const [name, term] = draft.random.pick([
    ["cubic", "theta^3"],
    ["exponential", "(exp(2 * theta) - 1) / 6"],
  ]);
  const strength = draft.random.pick([0.3, 3]);
  draft.traits.push(`${name} reaction`);
  draft.operator.push(`${short(strength * body.source)} * unitSource * ${term}`);
  body.source *= 1 + strength;
}

/** Its control must only heat, as the law is monotone only above absolute zero. */
function drawRadiator(draft: Draft): Body {
  const strength = draft.random.pick([0.02, 0.3, 3]);
  const ratio = draft.si ? "(T / ambient)" : "(1 + T)";
  const atRise = draft.si ? "((1 + rise / ambient)^4 - 1)" : "15";
  draft.traits.push("radiation");
  drawDiffusion(draft);
  draft.conditions.push(`flux(T) + ${strength} * unitFlux * (${ratio}^4 - 1) / ${atRise} = 0 on boundary`);
  return { source: 2 * draft.dimension * strength, flux: strength, carries: true, freeLid: true };
}

function drawCap(draft: Draft): void {
  const { random } = draft;
  const level = random.between(0.2, 0.7);
  const [name, line] = random.pick([
    ["a flat cap", `T <= ambient + ${level} * rise`],
    ["a sloping cap", `T <= ambient + ${level} * rise * (0.6 + s1)`],
    ["a cap on a part", `T <= ambient + ${level} * rise on s2 > 0.5`],
    ["a cap and a floor", `ambient - 0.1 * rise <= T <= ambient + ${level} * rise`],
  ]);
  draft.traits.push(name);
  draft.conditions.push(line);
}

function linearQuadratic(draft: Draft): void {
  const body = drawConductor(draft);
  drawCost(draft, body, drawSource(draft, body, { sparse: draft.random.chance(0.35) }));
}

function nonlinear(draft: Draft): void {
  const kind = draft.random.pick(["reaction", "radiation", "coefficient"]);
  if (kind === "reaction") {
    const body = drawConductor(draft);
    drawReaction(draft, body);
    drawCost(draft, body, drawSource(draft, body));
  } else if (kind === "radiation") {
    const body = drawRadiator(draft);
    drawCost(draft, body, drawSource(draft, body, { heatsOnly: true }));
  } else {
    draft.traits.push("coefficient control");
    const body = drawConductor(draft, { factors: ["exp(u)"] });
    // Without a cost of its own the best coefficient oscillates ever faster, and there is no minimum.
    drawCost(draft, body, drawCoefficient(draft, body), { alphas: ALPHAS.filter((alpha) => alpha > 0) });
  }
}

function convection(draft: Draft): void {
  const body = drawChannel(draft);
  drawCost(draft, body, drawSource(draft, body));
}

function uniform(draft: Draft): void {
  const { random } = draft;
  const body = drawConductor(draft);
  if (random.chance(0.25)) drawReaction(draft, body);
  const count = random.pick([2, 3, 5, 8]);
  drawCost(draft, body, drawHeaters(draft, body, count), { sensors: random.chance(0.4) ? 2 * count : 0 });
  const limit = () => `ambient + ${random.between(0.3, 0.9)} * rise`;
  draft.conditions.push(`at(T, ${drawPoint(draft)}) <= ${limit()}`);
  if (random.chance(0.5)) draft.conditions.push(`mean(T) <= ${limit()}`);
}

function stateBound(draft: Draft): void {
  const body = drawConductor(draft);
  if (draft.random.chance(0.2)) drawReaction(draft, body);
  drawCost(draft, body, drawSource(draft, body));
  drawCap(draft);
}

function boundary(draft: Draft): void {
  const body = drawConductor(draft, { sparesNear: true });
  drawCost(draft, body, drawWallControl(draft, body));
}

function inTime(draft: Draft, unknowns: number): void {
  const { random } = draft;
  const steps = Math.round(random.between(0.4, 1.2) * Math.cbrt(unknowns));
  const span = random.pick([0.1, 0.5, 3]);
  const kind = random.pick(["source", "source", "wall", "signals"]);
  drawMesh(draft, unknowns / steps);
  const scheme = random.chance(0.3) ? "crank-nicolson" : "implicit-euler";
  draft.traits.push(scheme);
  draft.declarations.push(
    `param capacity = ${draft.si ? 2.4e6 : 1}`,
    `let duration = ${span} * capacity * L^2 / K`,
    `time [0, duration], steps = ${steps}, scheme = "${scheme}"`,
    "let phase = t / duration",
  );
  draft.operator.push("capacity * dt(T)");
  const body = drawConductor(draft, { sparesNear: kind === "wall" });
  body.source += 1 / span;
  if (random.chance(0.2)) drawReaction(draft, body);
  if (kind === "signals") {
    drawCost(draft, body, drawHeaters(draft, body, random.pick([1, 2, 3])));
    if (random.chance(0.5)) drawCap(draft);
  } else {
    drawCost(draft, body, kind === "wall" ? drawWallControl(draft, body) : drawSource(draft, body));
  }
  draft.conditions.push("initial(T) = ambient");
}

type Draw = (draft: Draft, unknowns: number) => void;

const steady =
  (draw: (draft: Draft) => void): Draw =>
  (draft, unknowns) => {
    drawMesh(draft, unknowns);
    draw(draft);
  };

export const CLASSES: Record<string, Draw> = {
  "linear-quadratic": steady(linearQuadratic),
  nonlinear: steady(nonlinear),
  convection: steady(convection),
  uniform: steady(uniform),
  "state-bound": steady(stateBound),
  boundary: steady(boundary),
  time: inTime,
};
