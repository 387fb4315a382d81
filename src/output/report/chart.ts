// A line plot as SVG. The page's style sheet colours it.
import { onScale } from "../numbers.js";
import { rangeOf, spanOf } from "../picture/range.js";
import { layOut, type Curve, type Label, type Layout, type Place } from "../plot/layout.js";
import type { Plot, Series } from "../plot/plot.js";
import type { ChartValues } from "./chart-values.js";
import { markup, type Html } from "./html.js";

export interface ChartOptions {
  width?: number;
  height?: number;
  /** Whether the page's script is to show the values under the pointer. The abscissa must then be linear, and rise. */
  readout?: boolean;
}

/** Null if there is nothing to draw. A lone series that the caption names needs no key. */
export function drawChart(plot: Plot, { width = 480, height = 300, readout = false }: ChartOptions = {}): Html | null {
  const layout = layOut(plot, width, height);
  if (layout === null) return null;
  const { rules, labels, curves } = layout;
  const lines = rules.map(({ kind, from, to }) => markup`<path class="${kind}" d="M${pair(from)}L${pair(to)}"/>`);
  const key = curves.map(({ series }) => markup`<li class="${styleOf(series)}"><i></i>${series.label}</li>`);
  const values = readout && markup` data-values="${JSON.stringify(valuesOf(plot, layout))}"`;
  return markup`<figure class="chart"><svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${plot.description}"${values}>
${lines}${curves.map(drawCurve)}${labels.map(drawLabel)}</svg>${(key.length > 1 || plot.y.label !== "") && markup`<ul class="key">${key}</ul>`}</figure>`;
}

function drawCurve({ series, runs, dots }: Curve): Html {
  const path = runs.map((run) => `M${run.map(({ at }) => pair(at)).join("L")}`).join("");
  const circles = dots.map(
    ({ at: [x, y], radius, title, hollow }) =>
      markup`<circle class="${hollow ? "hollow" : "solid"}" cx="${rounded(x)}" cy="${rounded(y)}" r="${rounded(radius)}">${title !== undefined && markup`<title>${title}</title>`}</circle>`,
  );
  return markup`<g class="${styleOf(series)}"><path d="${path}"/>${circles}</g>`;
}

function drawLabel({ at, text, power, align, upright }: Label): Html {
  const raised = power !== undefined && markup`<tspan dy="-5" font-size="9">${power}</tspan>`;
  return markup`<text transform="translate(${pair(at)})${upright ? " rotate(-90)" : ""}" y="4" text-anchor="${align}">${text}${raised}</text>`;
}

function valuesOf(plot: Plot, { area, curves }: Layout): ChartValues {
  return {
    abscissa: plot.x.label,
    area,
    series: curves.map(({ series, runs }) => {
      const [x, y] = [series.x, series.y].map(shortener);
      return {
        label: series.label,
        runs: runs.map((run) => run.map(({ index, at }) => [rounded(at[0]), x(index), y(index)])),
      };
    }),
  };
}

/** Gives each value with two digits more than the readout shows, which halves the size of a plot. */
function shortener(values: ArrayLike<number>): (index: number) => number {
  const span = spanOf(rangeOf(values));
  return (index) => (span > 0 ? Number(onScale(values[index], span / 100)) : values[index]);
}

function styleOf({ color, dashed }: Series): string {
  return `series color-${color < 0 ? "grey" : color % 8}${dashed ? " dashed" : ""}`;
}

function pair(place: Place): string {
  return place.map(rounded).join(" ");
}

function rounded(coordinate: number): number {
  return Math.round(10 * coordinate) / 10;
}
