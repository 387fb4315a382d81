// Line charts with a logarithmic vertical axis, as SVG. The page's style sheet colours them.
import { significant, ticks, withMinusSigns } from "../numbers.js";
import { markup, type Content, type Html } from "./html.js";

export interface ChartPoint {
  x: number;
  y: number;
  /** Shown under the pointer. */
  title: string;
  /** Drawn as a ring, for a run that did not converge. */
  hollow?: boolean;
}

export interface Series {
  label: string;
  /** Series with the same number share a colour. */
  color: number;
  dashed?: boolean;
  /** Each run of points is joined by a line. */
  runs: ChartPoint[][];
}

export interface Chart {
  description: string;
  x: { label: string; log: boolean };
  yLabel: string;
  series: Series[];
  /** Whether series are likely to coincide. Earlier ones then get larger dots, so that all show. */
  coincident?: boolean;
  /** A level line, such as the tolerance. */
  level?: { y: number; label: string };
}

interface Axis {
  place(value: number): number;
  marks: { value: number; label: Content }[];
}

const BOX = { width: 480, height: 300, left: 64, right: 468, top: 12, bottom: 256 };
const MOST_DOTS = 120;
const MOST_POINTS = 1000;

/** Null if there is nothing to draw. Points that a logarithm cannot show are left out. */
export function drawChart(chart: Chart): Html | null {
  const shown = ({ y }: ChartPoint) => y > 0 && Number.isFinite(y);
  const series = chart.series
    .map((one) => ({ ...one, runs: one.runs.map((run) => sparse(run.filter(shown))).filter((run) => run.length > 0) }))
    .filter(({ runs }) => runs.length > 0);
  const points = series.flatMap(({ runs }) => runs.flat());
  if (points.length === 0) return null;
  const xs = points.map(({ x }) => x);
  const ys = [...points.map(({ y }) => y), ...(chart.level ? [chart.level.y] : [])];
  const x = chart.x.log ? logAxis(xs, BOX.left, BOX.right) : countAxis(xs, BOX.left, BOX.right);
  const y = logAxis(ys, BOX.bottom, BOX.top);

  const grid = [
    y.marks.map(
      ({ value, label }) =>
        markup`<path class="grid" d="M${BOX.left} ${y.place(value)}H${BOX.right}"/><text x="${BOX.left - 8}" y="${y.place(value) + 4}" text-anchor="end">${label}</text>`,
    ),
    x.marks.map(
      ({ value, label }) =>
        markup`<path class="grid" d="M${x.place(value)} ${BOX.top}V${BOX.bottom}"/><text x="${x.place(value)}" y="${BOX.bottom + 18}" text-anchor="middle">${label}</text>`,
    ),
  ];
  const level = chart.level
    ? markup`<path class="level" d="M${BOX.left} ${y.place(chart.level.y)}H${BOX.right}"/><text x="${BOX.left + 6}" y="${y.place(chart.level.y) - 5}">${chart.level.label}</text>`
    : null;
  const key = series.map((one) => markup`<li class="${styleOf(one)}"><i></i>${one.label}</li>`);
  return markup`<figure class="chart"><svg viewBox="0 0 ${BOX.width} ${BOX.height}" role="img" aria-label="${chart.description}">
${grid}<path class="frame" d="M${BOX.left} ${BOX.top}V${BOX.bottom}H${BOX.right}"/>${level}
<text x="${(BOX.left + BOX.right) / 2}" y="${BOX.height - 6}" text-anchor="middle">${chart.x.label}</text>
<text transform="translate(11 ${(BOX.top + BOX.bottom) / 2}) rotate(-90)" text-anchor="middle">${chart.yLabel}</text>
${series.map((one, i) => drawSeries(one, x, y, rounded(3.2 + (chart.coincident ? 1.3 * (series.length - 1 - i) : 0))))}</svg><ul class="key">${key}</ul></figure>`;
}

function drawSeries(series: Series, x: Axis, y: Axis, radius: number): Html {
  const path = series.runs.map((run) => `M${run.map((point) => `${x.place(point.x)} ${y.place(point.y)}`).join("L")}`);
  const points = series.runs.flat();
  const dots = (series.dashed || points.length > MOST_DOTS ? [] : points).map(
    (point) =>
      markup`<circle class="${point.hollow ? "hollow" : "solid"}" cx="${x.place(point.x)}" cy="${y.place(point.y)}" r="${radius}"><title>${point.title}</title></circle>`,
  );
  return markup`<g class="${styleOf(series)}"><path d="${path.join("")}"/>${dots}</g>`;
}

function styleOf({ color, dashed }: Series): string {
  return `series color-${color < 0 ? "grey" : color % 8}${dashed ? " dashed" : ""}`;
}

function sparse(run: ChartPoint[]): ChartPoint[] {
  const stride = Math.ceil(run.length / MOST_POINTS);
  return run.filter((_, i) => i % stride === 0 || i === run.length - 1);
}

function countAxis(values: number[], start: number, end: number): Axis {
  const [low, high] = [Math.min(...values) - 0.5, Math.max(...values) + 0.5];
  const marks = ticks(low, high, 8).filter(({ value }) => Number.isInteger(value));
  return { place: (value) => rounded(start + ((value - low) / (high - low)) * (end - start)), marks };
}

/** Marked at powers of ten, and at 2 and 5 times them if it spans few. */
function logAxis(values: number[], start: number, end: number): Axis {
  const [least, greatest] = [Math.log10(Math.min(...values)), Math.log10(Math.max(...values))];
  const margin = Math.max(0.06 * (greatest - least), (0.8 - (greatest - least)) / 2);
  const [low, high] = [least - margin, greatest + margin];
  const stride = Math.ceil((high - low) / 7);
  const marks: Axis["marks"] = [];
  for (let power = Math.floor(low); power <= high; power++) {
    for (const factor of high - low < 2.2 ? [1, 2, 5] : power % stride === 0 ? [1] : []) {
      const value = factor * 10 ** power;
      if (Math.log10(value) < low || Math.log10(value) > high) continue;
      const label =
        high - low < 2.2
          ? withMinusSigns(low > -4.5 && high < 0 ? String(Number(value.toPrecision(1))) : significant(value))
          : markup`10<tspan dy="-5" font-size="9">${withMinusSigns(String(power))}</tspan>`;
      marks.push({ value, label });
    }
  }
  return { place: (value) => rounded(start + ((Math.log10(value) - low) / (high - low)) * (end - start)), marks };
}

function rounded(coordinate: number): number {
  return Math.round(10 * coordinate) / 10;
}
