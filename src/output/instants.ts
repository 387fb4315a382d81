// A result at each of its instants. A steady result has one.
import type { Result } from "../runtime/result.js";
import { cut } from "./text.js";

/** The state or a field control at each instant, or at one alone if it does not change. */
export type Frames = Float64Array[];

export interface Contact {
  label: string;
  at(instant: number): Uint8Array;
}

/** The field controls that get a picture. */
export const MOST_CONTROLS = 12;
const LONGEST_LABEL = 60;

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

/** At most `most` instants, evenly spread, with the first and the last. `mayRound` gives up a few for equal gaps. */
export function spreadInstants(result: Result, most: number, mayRound = true): number[] {
  const last = lastInstant(result);
  const gaps = Math.min(last, Math.max(1, Math.floor(most) - 1));
  let even = gaps;
  while (last % even > 0) even--;
  const chosen = mayRound && even >= 0.7 * gaps ? even : gaps;
  return Array.from({ length: chosen + 1 }, (_, k) => Math.round((k * last) / Math.max(1, chosen)));
}

/** 1 at the nodes where a constraint binds, and those constraints in words; null if none binds at a node. */
export function contactOf({ details, constraints, status, mesh }: Result): Contact | null {
  const binding = (details?.contact ?? []).flatMap((frames, index) =>
    frames && constraints[index].active ? [{ frames, text: constraints[index].text }] : [],
  );
  if (binding.length === 0 || (status !== "converged" && status !== "infeasible")) return null;
  const subject = binding.length === 1 ? cut(binding[0].text, LONGEST_LABEL) : "a constraint";
  return {
    label: `${subject} ${status === "infeasible" ? "is hardest to meet" : "binds"}`,
    at(instant) {
      const touches = new Uint8Array(mesh.nodes);
      for (const { frames } of binding) frames[instant].forEach((value, node) => value !== 0 && (touches[node] = 1));
      return touches;
    },
  };
}
