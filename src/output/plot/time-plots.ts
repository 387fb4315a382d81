// The signals, reports, sensors and constraints of a result against time.
import type { ConstraintHistory, ConstraintResult, Result, Sensor } from "../../runtime/result.js";
import { pointText, varying } from "../decisions.js";
import { spreadInstants } from "../instants.js";
import { withMinusSigns } from "../numbers.js";
import { rangeText } from "../picture/captions.js";
import { rangeOf } from "../picture/range.js";
import type { Guide, PlotPanel, Series } from "./plot.js";

export interface PlotGroup {
  noun: "signal" | "report" | "sensor" | "constraint";
  /** For each one of its kind, a function that makes its panels, as there may be far more than are shown. */
  items: (() => PlotPanel[])[];
}

type Heading = Pick<PlotPanel, "key" | "title" | "symbol">;

const COLORS = { own: 0, reading: 1, binding: 3 };
/** More readings than this would merge as dots. */
const MOST_DOTS = 60;
/** Several for each column of a plot. */
const MOST_SAMPLES = 2000;

/** Empty if the problem is steady. Constraints that bind come first. */
export function timePlots(result: Result): PlotGroup[] {
  const { times, details, constraints } = result;
  if (times.length === 0) return [];
  const signals = varying(result.controls).map(([symbol, values], k) => () => [
    panel(times, { key: `signal-${k + 1}`, title: "Signal", symbol }, [staircase(symbol, times, values)]),
  ]);
  const reports = varying(result.reports).map(([symbol, y], k) => () => [
    panel(times, { key: `report-${k + 1}`, title: "Report", symbol }, [
      { label: symbol, color: COLORS.own, x: times.slice(1), y },
    ]),
  ]);
  const sensors = (details?.sensors ?? []).map((sensor, k) => () => [sensorPanel(result, sensor, k + 1)]);
  const limits = (details?.histories ?? [])
    .flatMap((history, index) => (history ? [{ history, index }] : []))
    .sort((a, b) => Number(constraints[b.index].active) - Number(constraints[a.index].active))
    .map(
      ({ history, index }) =>
        () =>
          constraintPanels(result, constraints[index], history, index + 1),
    );
  const groups: PlotGroup[] = [
    { noun: "signal", items: signals },
    { noun: "report", items: reports },
    { noun: "sensor", items: sensors },
    { noun: "constraint", items: limits },
  ];
  return groups.filter(({ items }) => items.length > 0);
}

/** Each value holds throughout its step. */
function staircase(label: string, times: number[], values: ArrayLike<number>): Series {
  const corners = { length: 2 * values.length };
  return {
    label,
    color: COLORS.own,
    x: Float64Array.from(corners, (_, k) => times[(k + 1) >> 1]),
    y: Float64Array.from(corners, (_, k) => values[k >> 1]),
  };
}

function sensorPanel(result: Result, { point, readings }: Sensor, number: number): PlotPanel {
  const { times, names } = result;
  const x = spreadInstants(result, MOST_SAMPLES).map((instant) => times[instant]);
  const y = x.map((time) => result.sample("state", point, time)[0]);
  const series: Series[] = [{ label: names.state, color: COLORS.own, x, y }];
  const timed = readings.flatMap(({ time, value }) => (time === null ? [] : [[time, value]])).sort(([a], [b]) => a - b);
  const marks = timed.length > MOST_DOTS ? timed : timed.flatMap((mark) => [mark, [NaN, NaN]]);
  if (marks.length > 0)
    series.push({ label: "readings", color: COLORS.reading, x: marks.map(([t]) => t), y: marks.map(([, v]) => v) });
  const level = readings.find(({ time }) => time === null);
  const symbol = `${names.state} at ${withMinusSigns(pointText(point))}`;
  const limits = level ? [{ at: level.value, label: "reading" }] : [];
  return panel(times, { key: `sensor-${number}`, title: "Sensor", symbol }, series, limits);
}

/** An equality that holds has no margin worth a plot, and only a solution has shadow prices. */
function constraintPanels(
  { times, status }: Result,
  { text: symbol, active }: ConstraintResult,
  { margin, multiplier, equality }: ConstraintHistory,
  number: number,
): PlotPanel[] {
  const solved = status === "converged";
  // Where it binds, what is left of the margin is round-off.
  const binds = (instant: number) => solved && Math.abs(multiplier[instant]) > 0;
  const y = margin.map((value, instant) => (binds(instant) ? 0 : value));
  const marked = y.map((value, instant) => (binds(instant) || (!solved && value < 0) ? value : NaN));
  const series = [
    { label: "margin", color: COLORS.own, x: times, y },
    { label: solved ? "binds" : "is missed", color: COLORS.binding, x: times, y: marked },
  ];
  const margins = panel(times, { key: `margin-${number}`, title: "Margin", symbol }, series, [
    { at: 0, label: "limit" },
  ]);
  const prices = panel(times, { key: `price-${number}`, title: "Price", symbol }, [
    staircase("shadow price", times, multiplier.subarray(1)),
  ]);
  prices.plot.y.reach = [0];
  return [...(solved && equality ? [] : [margins]), ...(solved && active ? [prices] : [])];
}

function panel(times: number[], heading: Heading, series: Series[], limits: Guide[] = []): PlotPanel {
  return {
    ...heading,
    range: rangeText(rangeOf(series[0].y), "throughout"),
    plot: {
      description: `${heading.title} ${heading.symbol} against time`,
      x: { label: "t", scale: "linear", reach: [times[0], times[times.length - 1]] },
      y: { label: "", scale: "linear" },
      series,
      limits,
    },
  };
}
