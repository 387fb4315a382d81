// The places where an expression can stand, and what each allows.
import { Uses } from "./graph.js";

export interface Site {
  /** How a message names the place. */
  name: string;
  /** Bits of `Uses`. */
  forbids: number;
  /** Which of div, flux and the integrals may be written here. */
  operators?: "equation" | "condition" | "cost";
}

export const constantSite = (name: string): Site => ({ name, forbids: ~0 });

const { input, response, boundaryPart, solution } = Uses;

export const SITES = {
  let: { name: "a let", forbids: solution },
  region: { name: "a region", forbids: solution | input | response | boundaryPart },
  boundary: { name: "a boundary part", forbids: solution | input | response },
  bound: { name: "a bound", forbids: solution },
  exact: { name: "an exact solution", forbids: solution },
  response: { name: "the argument of response", forbids: solution },
  equation: { name: "the equation", forbids: response | boundaryPart, operators: "equation" },
  condition: { name: "a boundary condition", forbids: response, operators: "condition" },
  cost: { name: "the cost", forbids: 0, operators: "cost" },
  integrand: { name: "a norm or an integral", forbids: 0 },
} satisfies Record<string, Site>;
