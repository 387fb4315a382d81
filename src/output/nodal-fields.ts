// The fields that data files hold, and their names.
import type { Result } from "../runtime/result.js";

export interface NodalField {
  name: string;
  values: Float64Array | Int8Array;
}

/** The state and the control keep the user's names; a field of ours gives way to them. */
export function nodalFields({ names, state, control, adjoint, activeSet }: Result): NodalField[] {
  const taken = [names.state, names.control];
  return [
    { name: names.state, values: state },
    { name: names.control, values: control },
    { name: freeName("adjoint", taken), values: adjoint },
    { name: freeName("active", taken), values: activeSet },
  ];
}

/** `name`, with underscores added until it is not taken. */
export function freeName(name: string, taken: readonly string[]): string {
  return taken.includes(name) ? freeName(`${name}_`, taken) : name;
}
