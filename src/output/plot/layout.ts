// Where each line, dot and label of a plot goes. Lengths are in points, from the upper left corner.
import type { Plot, Series } from "./plot.js";
import { runsOf } from "./runs.js";
import { canShow, scaleFor, type Scale } from "./scales.js";

export type Place = [x: number, y: number];

export interface Label {
  /** Its y is the middle of the text. */
  at: Place;
  text: string;
  /** Written raised, after the text. */
  power?: string;
  align: "start" | "middle" | "end";
  /** Whether it reads upwards. */
  upright?: boolean;
}

export interface Curve {
  series: Series;
  /** Each is joined by a line. */
  runs: { index: number; at: Place }[][];
  dots: { at: Place; radius: number; title?: string; hollow?: boolean }[];
}

export interface Layout {
  area: Record<"left" | "right" | "top" | "bottom", number>;
  rules: { kind: "grid" | "frame" | "guide"; from: Place; to: Place }[];
  labels: Label[];
  /** Of the series that have a point to show. */
  curves: Curve[];
}

const MOST_DOTS = 120;
const DOT_RADIUS = 3.2;
const LETTER_WIDTH = 6.4;
/** Marks that are nearer to each other than this would fill the plot. */
const LEAST_MARK_GAP = 4;

/** Null if there is nothing to draw. */
export function layOut(plot: Plot, width: number, height: number): Layout | null {
  const { marks = [] } = plot;
  const limits = (plot.limits ?? []).filter(({ at }) => canShow(plot.y, at));
  const isShown = ({ x, y }: Series, i: number) => canShow(plot.x, x[i]) && canShow(plot.y, y[i]);
  const rangeOf = (axis: "x" | "y", others: number[]): [number, number] => {
    let [least, greatest] = [Math.min(...others), Math.max(...others)];
    for (const series of plot.series) {
      for (let i = 0; i < series.y.length; i++) {
        if (!isShown(series, i)) continue;
        least = Math.min(least, series[axis][i]);
        greatest = Math.max(greatest, series[axis][i]);
      }
    }
    return [least, greatest];
  };
  if (rangeOf("x", [])[0] === Infinity) return null;

  const up = scaleFor(plot.y, ...rangeOf("y", [...(plot.y.reach ?? []), ...limits.map(({ at }) => at)]));
  const letters = Math.max(0, ...up.ticks.map(({ label, power = "" }) => label.length + power.length));
  const left = Math.max(48, 12 + LETTER_WIDTH * letters + (plot.y.label ? 20 : 0));
  const area = { left, right: width - 20, top: marks.length > 0 ? 26 : 12, bottom: height - 44 };
  const across = scaleFor(plot.x, ...rangeOf("x", plot.x.reach ?? []), area.right - left);
  const x = (value: number) => left + across.share(value) * (area.right - left);
  const y = (value: number) => area.bottom + up.share(value) * (area.top - area.bottom);

  const curves = plot.series.map((series, k): Curve => {
    const showsDots = series.dot !== undefined && series.y.length <= MOST_DOTS;
    const columnOf = (i: number) => (!isShown(series, i) ? null : showsDots ? i : Math.floor(x(series.x[i])));
    const runs = runsOf(series.y, columnOf).map((run) =>
      run.map((index) => ({ index, at: [x(series.x[index]), y(series.y[index])] as Place })),
    );
    const radius = DOT_RADIUS + (plot.coincident ? 1.3 * (plot.series.length - 1 - k) : 0);
    const dotted = runs.filter((run) => showsDots || run.length === 1).flat();
    return { series, runs, dots: dotted.map(({ index, at }) => ({ at, radius, ...series.dot?.(index) })) };
  });

  const layout: Layout = { area, rules: [], labels: [], curves: curves.filter(({ runs }) => runs.length > 0) };
  addAxes(layout, plot, placed(across, x), placed(up, y));
  for (const { at, label } of limits) {
    layout.rules.push({ kind: "guide", from: [left, y(at)], to: [area.right, y(at)] });
    layout.labels.push({ at: [left + 6, y(at) - 8], text: label, align: "start" });
  }
  addMarks(
    layout,
    marks.map(({ at, label }) => ({ at: x(at), label })),
  );
  return layout;
}

type PlacedTick = Scale["ticks"][number] & { at: number };

function placed({ ticks }: Scale, place: (value: number) => number): PlacedTick[] {
  return ticks.map((tick) => ({ ...tick, at: place(tick.value) }));
}

function addAxes({ area, rules, labels }: Layout, plot: Plot, across: PlacedTick[], up: PlacedTick[]): void {
  const { left, right, top, bottom } = area;
  for (const { at, label, power } of up) {
    rules.push({ kind: "grid", from: [left, at], to: [right, at] });
    labels.push({ at: [left - 8, at], text: label, power, align: "end" });
  }
  for (const { at, label, power } of across) {
    rules.push({ kind: "grid", from: [at, top], to: [at, bottom] });
    labels.push({ at: [at, bottom + 14], text: label, power, align: "middle" });
  }
  rules.push({ kind: "frame", from: [left, top], to: [left, bottom] });
  rules.push({ kind: "frame", from: [left, bottom], to: [right, bottom] });
  labels.push({ at: [(left + right) / 2, bottom + 34], text: plot.x.label, align: "middle" });
  if (plot.y.label) labels.push({ at: [7, (top + bottom) / 2], text: plot.y.label, align: "middle", upright: true });
}

/** Each label begins at its line, or ends there if it would pass the side. One that would cover another is left out. */
function addMarks({ area, rules, labels }: Layout, marks: { at: number; label: string }[]): void {
  let [lastLine, lastText] = [-Infinity, -Infinity];
  for (const { at, label } of marks) {
    if (at < lastLine + LEAST_MARK_GAP) continue;
    lastLine = at;
    rules.push({ kind: "guide", from: [at, area.top - 6], to: [at, area.bottom] });
    const width = LETTER_WIDTH * label.length;
    const fits = at + width <= area.right + 20;
    const start = fits ? at : at - width;
    if (start < lastText + 4) continue;
    lastText = start + width;
    labels.push({ at: [at, area.top - 13], text: label, align: fits ? "start" : "end" });
  }
}
