// A result at each of its instants. A steady result has one.
import type { Result } from "../runtime/result.js";

/** The state or a field control at each instant, or at one alone if it does not change. */
export type Frames = Float64Array[];

export function lastInstant({ times }: Result): number {
  return Math.max(0, times.length - 1);
}

export function frameAt<T>(frames: T[], instant: number): T {
  return frames[Math.min(instant, frames.length - 1)];
}

export function stateFrames({ state, fields, names, times }: Result): Frames {
  return times.length === 0 ? [state] : [fields[names.state]].flat();
}

export function controlFrames({ fieldControls, fields }: Result): { name: string; frames: Frames }[] {
  return fieldControls.map(({ name, steady }) => ({
    name,
    frames: [fields[name]].flat().slice(0, steady ? 1 : undefined),
  }));
}

/** Of the first field control. */
export function activeFrames({ activeSet, details, fieldControls }: Result): Int8Array[] {
  return details && fieldControls.at(0)?.steady === false ? details.frames.activeSet : [activeSet];
}

/** At most `most` instants, evenly spread, with the first and the last. */
export function spreadInstants(result: Result, most: number): number[] {
  const last = lastInstant(result);
  const gaps = Math.min(last, Math.max(1, Math.floor(most) - 1));
  // Equal gaps give round times, and are worth a few frames.
  let even = gaps;
  while (last % even > 0) even--;
  const chosen = even >= 0.7 * gaps ? even : gaps;
  return Array.from({ length: chosen + 1 }, (_, k) => Math.round((k * last) / Math.max(1, chosen)));
}
