// The fields that data files hold, and their names.
import type { Result } from "../runtime/result.js";
import { activeFrames, controlFrames, frameAt, stateFrames } from "./instants.js";

export interface NodalField {
  name: string;
  values: Float64Array | Int8Array;
}

/** The state and the controls keep the user's names; a field of ours gives way to them. */
export function nodalFields(result: Result, instant: number): NodalField[] {
  const { names, times, details, adjoint, status } = result;
  const controls = controlFrames(result).map(({ name, frames }) => ({ name, values: frameAt(frames, instant) }));
  const own = [{ name: names.state, values: frameAt(stateFrames(result), instant) }, ...controls];
  const contact = (details?.contact ?? []).flatMap((frames, index) => {
    if (frames === null) return [];
    const multipliers = frames[instant];
    return [
      { name: `contact_${index + 1}`, values: multipliers.map((value) => Number(value !== 0)) },
      // Those of an infeasible problem only mark the nodes to blame.
      { name: `multiplier_${index + 1}`, values: status === "infeasible" ? multipliers.map(() => NaN) : multipliers },
    ];
  });
  const ours = [
    { name: "adjoint", values: details && times.length > 0 ? details.frames.adjoint[instant] : adjoint },
    ...(controls.length > 0 ? [{ name: "active", values: frameAt(activeFrames(result), instant) }] : []),
    ...contact,
  ];
  const taken = own.map(({ name }) => name);
  return [...own, ...ours.map(({ name, values }) => ({ name: freeName(name, taken), values }))];
}

/** `name`, with underscores added until it is not taken. */
export function freeName(name: string, taken: readonly string[]): string {
  return taken.includes(name) ? freeName(`${name}_`, taken) : name;
}
