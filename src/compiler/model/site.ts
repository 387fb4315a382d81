// The places where an expression can stand, and what each allows.
import { OPERATORS, UNKNOWN, Uses } from "../expression/node.js";

export interface Site {
  /** How a message names the place. */
  name: string;
  /** Bits of `Uses`. */
  forbids: number;
}

export const constantSite = (name: string): Site => ({ name, forbids: ~0 });

const { input, response, boundaryPart, gradient, number, time, whole, divergence, flux, rate, delta, jump, kink } =
  Uses;
const data = UNKNOWN | OPERATORS | gradient | whole;
const shape = data | input | response | number | time;
const smooth = OPERATORS | jump;

export const SITES = {
  let: { name: "a let", forbids: 0 },
  region: { name: "a region", forbids: shape | boundaryPart },
  boundary: { name: "a boundary part", forbids: shape },
  bound: { name: "a bound", forbids: data },
  start: { name: "a first guess", forbids: data },
  exact: { name: "an exact solution", forbids: data },
  response: { name: "the argument of response", forbids: data },
  equation: { name: "the equation", forbids: response | boundaryPart | flux | jump | kink },
  condition: { name: "a boundary condition", forbids: response | gradient | divergence | rate | delta | jump | kink },
  initial: { name: "an initial value", forbids: smooth | Uses.state | gradient | whole | kink },
  /** A line with = and no part, before it is known to be the equation or a constraint. */
  balance: { name: "the equation", forbids: flux | jump | kink },
  constraint: { name: "a constraint", forbids: smooth | kink },
  cost: { name: "the cost", forbids: smooth },
  report: { name: "a report", forbids: OPERATORS },
} satisfies Record<string, Site>;

/** The inside of a norm or an integral that stands at `outer`. */
export function integrandSite(outer: Site): Site {
  return { name: "a norm or an integral", forbids: (outer.forbids & ~(gradient | boundaryPart)) | OPERATORS | kink };
}
