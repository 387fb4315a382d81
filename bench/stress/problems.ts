// The problems of the stress run. Each has a seed of its own, and the size changes nothing but its mesh and steps.
import { Random } from "../harness/random.js";
import { CLASSES } from "./classes.js";
import { Draft } from "./draft.js";

export interface StressProblem {
  /** As in `017-uniform`. */
  name: string;
  className: string;
  traits: string;
  source: string;
}

const COUNT = 200;

/** Of the state: nodes, times steps in time. */
export const UNKNOWNS = { full: 50_000, quick: 1500 };

export function stressProblems(unknowns: number): StressProblem[] {
  const classes = Object.entries(CLASSES);
  return Array.from({ length: COUNT }, (_, seed) => {
    const [className, draw] = classes[seed % classes.length];
    const random = new Random(seed);
    const draft = new Draft(random, random.chance(0.2) ? 3 : 2);
    draw(draft, unknowns);
    const name = `${`${seed}`.padStart(3, "0")}-${className}`;
    return { name, className, traits: draft.traits.join("; "), source: draft.toSource() };
  });
}
