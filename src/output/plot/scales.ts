// The range of an axis, and its ticks.
import { fittingTicks, significant, ticks, withMinusSigns, type Tick } from "../numbers.js";
import { isConstant } from "../picture/range.js";
import type { Axis } from "./plot.js";

export interface Scale {
  /** From 0 at the start of the axis to 1 at its end. */
  share(value: number): number;
  /** `power` is written raised, after the label. */
  ticks: (Tick & { power?: string })[];
}

const MOST_TICKS_UP = 7;
const MARGIN = 0.06;

export function canShow({ scale }: Axis, value: number): boolean {
  return Number.isFinite(value) && (scale !== "log" || value > 0);
}

/** `width` is that of a level axis, in points. An upright one has none. */
export function scaleFor({ scale }: Axis, least: number, greatest: number, width?: number): Scale {
  if (scale === "log") return logScale(Math.log10(least), Math.log10(greatest));
  const usual = width === undefined ? MARGIN * (greatest - least) : 0;
  const margin = scale === "count" ? 0.5 : isConstant({ least, greatest }) ? Math.abs(least) / 10 || 1 : usual;
  const [low, high] = [least - margin, greatest + margin];
  const marks = width === undefined ? ticks(low, high, MOST_TICKS_UP) : fittingTicks(low, high, width);
  return {
    share: (value) => (value - low) / (high - low),
    ticks: marks
      .filter(({ value }) => scale === "linear" || Number.isInteger(value))
      .map(({ value, label }) => ({ value, label: withMinusSigns(label) })),
  };
}

/** Marked at powers of ten, and at 2 and 5 times them if it spans few. The arguments are logarithms. */
function logScale(least: number, greatest: number): Scale {
  const margin = Math.max(MARGIN * (greatest - least), (0.8 - (greatest - least)) / 2);
  const [low, high] = [least - margin, greatest + margin];
  const isShort = high - low < 2.2;
  const stride = Math.ceil((high - low) / MOST_TICKS_UP);
  const marks: Scale["ticks"] = [];
  for (let power = Math.floor(low); power <= high; power++) {
    for (const factor of isShort ? [1, 2, 5] : power % stride === 0 ? [1] : []) {
      const value = factor * 10 ** power;
      if (Math.log10(value) < low || Math.log10(value) > high) continue;
      const plain = low > -4.5 && high < 0 ? String(Number(value.toPrecision(1))) : significant(value);
      marks.push(
        isShort ? { value, label: withMinusSigns(plain) } : { value, label: "10", power: withMinusSigns(`${power}`) },
      );
    }
  }
  return { share: (value) => (Math.log10(value) - low) / (high - low), ticks: marks };
}
