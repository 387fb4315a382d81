// What a stress problem draws whatever its controls: the mesh, the material, the flow and the walls.
import { short, type Draft } from "./draft.js";

const HOLE = [
  [0.42, 0.44],
  [0.56, 0.42],
  [0.58, 0.57],
  [0.45, 0.55],
];

/** A grid, or an unstructured mesh with a hole, of about so many nodes. s1, s2 and s3 run from 0 to 1. */
export function drawMesh(draft: Draft, nodes: number): void {
  const { random, dimension, declarations } = draft;
  const aspect = random.pick([1, 1, 1.5, 3]);
  const extent = (axis: number) => (axis === 1 ? aspect : 1);
  const spacing = (aspect / nodes) ** (1 / dimension);
  if (dimension === 2 && random.chance(0.25)) {
    const corners = (points: number[][]) =>
      `[${points.map(([a, b]) => `[${short(a * aspect)}*L, ${b}*L]`).join(", ")}]`;
    const outline = [0, 1, 2, 3].map((k) => [((k + 1) >> 1) & 1, k >> 1]);
    draft.traits.push("2D, unstructured");
    declarations.push(
      `domain polygon(${corners(outline)}, holes = [${corners(HOLE)}])`,
      `mesh size = ${short(Math.sqrt(1.6) * spacing)} * L`,
    );
  } else {
    draft.traits.push(`${dimension}D`);
    declarations.push(
      `domain ${dimension === 2 ? "rectangle" : "box"}(${draft.perAxis((k) => `[0, ${extent(k)}*L]`).join(", ")})`,
      `mesh cells = [${draft.perAxis((k) => Math.max(4, Math.round(extent(k) / spacing) - 1)).join(", ")}]`,
    );
  }
  declarations.push(
    `let width = ${aspect} * L`,
    ...draft.perAxis((k) => `let s${k} = x${k} / ${k === 1 ? "width" : "L"}`),
    "boundary near = s1 < 1e-9",
    "boundary far = s1 > 1 - 1e-9",
    "boundary lid = s2 > 1 - 1e-9",
  );
}

/** A point that is never in the hole. */
export function drawPoint(draft: Draft): string {
  const { random } = draft;
  const first = random.chance(0.5) ? random.between(0.1, 0.4) : random.between(0.6, 0.9);
  return `[${draft.perAxis((k) => (k === 1 ? `${first}*width` : `${random.between(0.1, 0.9)}*L`)).join(", ")}]`;
}

function drawJump(draft: Draft): string {
  const { random } = draft;
  const exponent = random.pick([2, 4, 6, 6]) * random.pick([1, 1, -1]);
  const [shape, condition] = random.pick([
    ["an inclusion", `${draft.perAxis((k) => `(s${k} - ${random.between(0.35, 0.65)})^2`).join(" + ")} < 0.3^2`],
    ["a checkerboard", `${draft.perAxis((k) => `sin(3*pi*s${k})`).join(" * ")} > 0`],
    ["strata", `sin(${random.between(12, 25)} * (s2 + ${random.between(-0.5, 0.5)}*s1)) > 0.5`],
  ]);
  draft.traits.push(`jump of 1e${exponent} in ${shape}`);
  draft.declarations.push(`region other = ${condition}`);
  return `(if inside(other) then 1e${exponent} else 1)`;
}

/** Diffusion is 1 along one direction, and less across it. */
function drawAnisotropy(draft: Draft): string {
  const { random } = draft;
  const ratio = random.pick([10, 100, 1000]);
  const [turn, tilt] = [random.between(0.2, Math.PI - 0.2), random.between(-1, 1)];
  const planar = [`cos(${turn})`, `sin(${turn})`];
  const along = draft.dimension === 2 ? planar : [...planar.map((entry) => `${entry} * cos(${tilt})`), `sin(${tilt})`];
  const entry = (i: number, j: number) =>
    `(1 - 1/${ratio}) * a${Math.min(i, j)} * a${Math.max(i, j)}${i === j ? ` + 1/${ratio}` : ""}`;
  draft.traits.push(`rotated anisotropy of ${ratio}`);
  draft.declarations.push(
    ...along.map((value, k) => `let a${k + 1} = ${value}`),
    `let A = [${draft.perAxis((i) => `[${draft.perAxis((j) => entry(i, j)).join(", ")}]`).join(", ")}]`,
  );
  return "A";
}

/** Adds the diffusion, times any factors that the class gives. */
export function drawDiffusion(draft: Draft, ...factors: string[]): void {
  if (draft.random.chance(0.35)) factors.push(drawJump(draft));
  if (draft.random.chance(0.3)) factors.push(drawAnisotropy(draft));
  draft.operator.push(`-div(${["K", ...factors].join(" * ")} * grad(T))`);
}

/** How the body answers a control. */
export interface Body {
  /** Roughly the source that raises theta by 1, and the flux through one side that does. */
  source: number;
  flux: number;
  /** Whether a control reaches the far half of the body. */
  carries: boolean;
  /** Whether the state is free on the lid, which can then be observed. */
  freeLid: boolean;
}

export interface BodyOptions {
  /** Of the diffusion. */
  factors?: string[];
  /** Whether the class gives the near side a condition of its own. */
  sparesNear?: boolean;
}

/** A body that conducts, and is held or cooled at its walls. Left alone, it stays at the ambient temperature. */
export function drawConductor(draft: Draft, { factors = [], sparesNear = false }: BodyOptions = {}): Body {
  const { random, dimension } = draft;
  const thin = random.chance(0.2);
  const diffusion = thin ? random.pick([1e-4, 1e-5, 1e-6]) : 1;
  if (thin) {
    draft.traits.push(`thin layers, diffusion ${diffusion.toExponential()}`);
    draft.operator.push("unitSource * theta");
  }
  drawDiffusion(draft, ...(thin ? [`${diffusion}`] : []), ...factors);

  const walls = sparesNear ? "not near" : "boundary";
  const biot = random.pick([0.1, 2, 50]);
  const held = 10 * dimension;
  const { condition, source, freeLid } = random.pick([
    { condition: `T = ambient on ${walls}`, source: held, freeLid: false },
    { condition: "T = ambient on far", source: 2.5, freeLid: true },
    {
      condition: `flux(T) + ${biot} * unitFlux * theta = 0 on ${walls}`,
      source: 1 / (1 / held + 1 / (2 * dimension * biot)),
      freeLid: true,
    },
  ]);
  draft.conditions.push(condition);
  if (thin) return { source: 1, flux: Math.sqrt(diffusion), carries: false, freeLid };
  return { source, flux: Math.sqrt(source), carries: true, freeLid };
}

/** A body with a flow free of divergence, and a state that is given wherever the flow may enter. */
export function drawChannel(draft: Draft): Body {
  const { random } = draft;
  const thin = random.chance(0.35);
  const diffusion = random.pick(thin ? [1e-3, 1e-4, 1e-5] : [0.1, 0.03, 0.01]);
  const [name, ...wind] = random.pick([
    ["a slanting wind", "1", `${random.between(0, 0.6)}`],
    ["a turning wind", "0.2 + s2", "(1 - s1) / 2"],
    ["a vortex", "sin(pi*s1) * cos(pi*s2)", "-cos(pi*s1) * sin(pi*s2) * L / width"],
  ]);
  const closed = name === "a vortex";
  draft.traits.push(name, `${thin ? "thin layers, " : ""}diffusion ${diffusion.toExponential()}`);
  draft.operator.push(`K / L * dot([${draft.perAxis((k) => wind[k - 1] ?? "0").join(", ")}], grad(T))`);
  drawDiffusion(draft, `${diffusion}`);
  // A layer forms where the flow leaves through a wall that is held.
  draft.conditions.push(`T = ambient on not ${thin ? "lid" : "(lid or far)"}`);
  return { source: (closed ? 0 : 1) + 10 * diffusion, flux: 1, carries: true, freeLid: true };
}
