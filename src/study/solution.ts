// The state and the controls of one run, and their distances from those of a finer run.
import type { Result } from "../runtime/result.js";
import { distances, fieldPart, type FieldPart } from "./distance.js";

interface Unknown {
  /** Null for a uniform control, whose frames have one number each. */
  part: FieldPart | null;
  /** One a step, or just one if it does not change in time. */
  frames: Float64Array[];
  /** The time that the frames span; 1 if it does not change in time. */
  span: number;
  /** A control holds throughout its step, and the state is taken at the end. */
  holds: boolean;
}

export type Solution = Map<string, Unknown>;

/** The result must have been solved with `fields: "all"`. */
export function solutionOf(result: Result, steady: string[]): Solution {
  const { mesh, details, times, names } = result;
  const duration = times.length > 0 ? times[times.length - 1] - times[0] : 1;
  const fields = Object.entries(result.fields).map(([name, field]): [string, Unknown] => {
    const frames = [field].flat();
    const own = details?.controlParts.find((part) => part.name === name);
    const changes = frames.length > 1 && !steady.includes(name);
    const course = changes ? { frames: frames.slice(1), span: duration } : { frames: frames.slice(-1), span: 1 };
    return [name, { part: fieldPart(mesh, own), ...course, holds: name !== names.state }];
  });
  const numbers = Object.entries(result.controls).map(([name, value]): [string, Unknown] => {
    const frames = [value].flat().map((each) => Float64Array.of(each));
    return [name, { part: null, frames, span: Array.isArray(value) ? duration : 1, holds: true }];
  });
  return new Map([...fields, ...numbers]);
}

/** In L2 over space and time, by the coarse steps. Each of those is a whole number of fine ones. */
export function distanceIn(name: string, coarse: Solution, fine: Solution): number | null {
  const [from, to] = [coarse.get(name), fine.get(name)];
  if (!from || !to) return null;
  const ratio = to.frames.length / from.frames.length;
  const referenceFor = (step: number) => {
    const within = to.frames.slice(step * ratio, (step + 1) * ratio);
    const last = within[ratio - 1];
    if (!to.holds || ratio === 1) return last;
    return last.map((_, node) => within.reduce((sum, frame) => sum + frame[node], 0) / ratio);
  };
  const bySteps =
    from.part && to.part
      ? distances(from.part, from.frames, to.part, referenceFor)
      : from.frames.map(([value], step) => value - referenceFor(step)[0]);
  return Math.sqrt((to.span * bySteps.reduce((sum, distance) => sum + distance ** 2, 0)) / bySteps.length);
}
