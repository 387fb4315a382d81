// The words and numbers beside a picture.
import { fittingTicks, onScale, significant, withMinusSigns } from "../numbers.js";
import { isConstant, type Range } from "./range.js";
import { problemCoordinate, type Gradient, type Layer, type Scene } from "./scene.js";

/** The least width of a colour bar, in points. */
const BAR_WIDTH = 290;

/** Each with its place along the bar, from 0 to 1. */
export function barTicks({ low, high }: Gradient): { place: number; label: string }[] {
  return fittingTicks(low, high, BAR_WIDTH).map(({ value, label }) => ({
    place: high > low ? (value - low) / (high - low) : 0.5,
    label: withMinusSigns(label),
  }));
}

export function rangeText(range: Range, extent = "everywhere"): string {
  const { least, greatest } = range;
  if (isConstant(range)) return withMinusSigns(`${significant(least)} ${extent}`);
  const text = (value: number) => onScale(value, 30 * (greatest - least));
  return withMinusSigns(`${text(least)} to ${text(greatest)}`);
}

/** An entry of `layer.values` as the number or the category that it stands for. */
export function valueText({ scale }: Layer, entry: number): string {
  if (scale.kind === "legend") return scale.entries[entry].label;
  return withMinusSigns(onScale(scale.low + entry * (scale.high - scale.low), scale.high - scale.low));
}

/** `digits` are of the span of time, however far from zero that lies. */
export function instantText(times: number[], instant: number, digits = 5): string {
  const offset = Math.floor(Math.log10(Math.abs(times[0]) / (times[times.length - 1] - times[0])));
  return `t = ${withMinusSigns(significant(times[instant], Math.min(15, digits + Math.max(0, offset))))}`;
}

/** The sides of the box around a solid. */
export function sizeText({ size, unit }: Scene): string {
  return withMinusSigns(size.map((side, axis) => significant(side * unit[axis])).join(" × "));
}

export function coordinateText(scene: Scene, axis: number, position: number): string {
  return withMinusSigns(onScale(problemCoordinate(scene, axis, position), scene.unit[axis]));
}
