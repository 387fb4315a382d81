// Notices samples whose unit or origin is not the domain's.
import type { Lowered } from "../compiler/lowered.js";
import { diagnostic } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { describeNumber } from "../input/describe.js";
import type { Bounds, Samples } from "../input/samples/index.js";
import type { MeshShape } from "../plan/assembly-plan.js";
import type { MeshData } from "../plan/data.js";
import type { AssemblyReport } from "../plan/outcome.js";

/** Just under the step from millimetres to inches, the least between units that are often mixed up. */
const SUSPECT_RATIO = 25;
/** A length under this share of the others counts as none. */
const NEGLIGIBLE = 1e-3;

export function coverageNotices(
  lowered: Lowered,
  mesh: MeshData | undefined,
  tables: Samples[],
  report: AssemblyReport,
  file: string | undefined,
): Diagnostic[] {
  if (tables.length === 0) return [];
  const domain = boundsOf(lowered.assembly.mesh.shape, mesh);
  return tables.flatMap(({ bounds }, index) => {
    const { path: name, scale = 1, span } = lowered.tables[index];
    const args = { name, samples: describeBounds(bounds), domain: describeBounds(domain) };
    // A small patch is sound if it is used only where it lies.
    const isExtrapolated = report.notices.some(({ code, origin }) => code === "outside-samples" && origin === index);
    const ratio = sizeRatio(bounds, domain);
    if (ratio >= SUSPECT_RATIO || (ratio <= 1 / SUSPECT_RATIO && isExtrapolated)) {
      const cure = Number((scale * likeliestFactor(ratio)).toPrecision(6));
      return diagnostic("samples-wrong-scale", { ...args, ratio, scale: cure }, { file, span });
    }
    return isExtrapolated && liesBeside(bounds, domain)
      ? diagnostic("samples-beside-domain", args, { file, span })
      : [];
  });
}

const widthsOf = (bounds: Bounds) => bounds.map(([low, high]) => high - low);

/** Samples across a thin wall are small only beside its length, and a wide map is large only beside all of the domain. */
function sizeRatio(samples: Bounds, domain: Bounds): number {
  const size = Math.hypot(...widthsOf(samples));
  const overall = size / Math.hypot(...widthsOf(domain));
  if (overall >= 1) return overall;
  const along = widthsOf(domain).filter((_, k) => widthsOf(samples)[k] > NEGLIGIBLE * size);
  return Math.min(1, size / Math.hypot(...along));
}

/** Samples on a face touch the domain and no more, but have no width across it. */
function liesBeside(samples: Bounds, domain: Bounds): boolean {
  return samples.some(([low, high], k) => {
    const slack = NEGLIGIBLE * widthsOf(domain)[k];
    const gap = Math.max(low - domain[k][1], domain[k][0] - high);
    return gap > slack || (gap >= 0 && high - low > slack);
  });
}

/** The change of unit that brings the ratio nearest to 1. Inches and centimetres must fit closely to be suggested. */
function likeliestFactor(ratio: number): number {
  const misfit = (factor: number) => Math.abs(Math.log10(ratio * factor));
  const thousands = 1000 ** (-Math.sign(ratio - 1) * Math.max(1, Math.round(misfit(1) / 3)));
  const others = [25.4, 1 / 25.4, 0.0254, 1 / 0.0254, 100, 0.01].toSorted((a, b) => misfit(a) - misfit(b));
  return 2 * misfit(others[0]) < misfit(thousands) ? others[0] : thousands;
}

function boundsOf(shape: MeshShape, mesh: MeshData | undefined): Bounds {
  if (shape.kind === "grid") return shape.lower.map((low, k) => [low, shape.upper[k]]);
  if (shape.kind === "disk") return shape.center.map((middle) => [middle - shape.radius, middle + shape.radius]);
  if (!mesh) return [];
  const { dimension, points } = mesh;
  return Array.from({ length: dimension }, (_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let i = axis; i < points.length; i += dimension) {
      if (points[i] < low) low = points[i];
      if (points[i] > high) high = points[i];
    }
    return [low, high];
  });
}

function describeBounds(bounds: Bounds): string {
  return bounds.map((range) => `[${range.map(describeNumber).join(", ")}]`).join(" × ");
}
