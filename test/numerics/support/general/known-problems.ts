// Problems whose discrete objectives were found by a third solver: complex-step derivatives and SLSQP.
import { slab } from "../fields.js";
import { everywhere, wholeBoundary, type Part } from "../model.js";
import type { GeneralModel } from "./model.js";

export interface KnownProblem {
  name: string;
  objective: number;
  model: GeneralModel;
}

const square = (n: number): GeneralModel["domain"] => ({ kind: "grid", extent: [1, 1], cells: [n, n] });
const left = slab("west", "facets", 0, -1, 1e-9);
const right = slab("east", "facets", 0, 1 - 1e-9, 2);
const bottom = slab("south", "facets", 1, -1, 1e-9);
const lid = slab("lid", "facets", 1, 0.05 - 1e-9, 1);
const band = slab("band", "cells", 1, -1, 0.02);
const region = (name: string, test: string, contains: Part["contains"]): Part => ({
  name,
  of: "cells",
  test,
  contains,
});

const poisson = (lower: string, upper: string, ...cost: string[]): GeneralModel => ({
  domain: square(10),
  controls: [{ name: "u", part: everywhere, lower, upper }],
  diffusion: "1",
  reaction: "-u",
  dirichlet: [{ part: wholeBoundary, value: "0" }],
  cost,
});

const heaters = {
  domain: square(10),
  parts: [
    region("a", "s1 < 0.3", ([s1]) => s1 < 0.3),
    region("b", "s1 > 0.3 and s2 < 0.5", ([s1, s2]) => s1 > 0.3 && s2 < 0.5),
    region("c", "s1 > 0.7 and s2 > 0.5", ([s1, s2]) => s1 > 0.7 && s2 > 0.5),
  ],
  controls: ["P1", "P2", "P3"].map((name) => ({ name, lower: "0", upper: "400" })),
  diffusion: "1",
  reaction: "-P1*inside(a) - P2*inside(b) - P3*inside(c)",
  flux: [{ part: wholeBoundary, loss: "2*(y - 20)" }],
};

export const KNOWN_PROBLEMS: KnownProblem[] = [
  {
    name: "bang-bang",
    objective: 0.003604700581,
    model: poisson("-1", "1", "norm(y - sin(2*pi*s1)*sin(pi*s2)/5)^2/2"),
  },
  {
    name: "a fixed budget",
    objective: 0.08434087148,
    model: {
      ...poisson("0", "20", "norm(y - s1)^2/2", "1e-4/2*norm(u)^2"),
      constraints: [{ left: "integral(u)", relation: "=", right: "4" }],
    },
  },
  {
    name: "the lowest peak",
    objective: 45.01642982,
    model: {
      ...heaters,
      controls: [...heaters.controls, { name: "peak" }],
      cost: ["peak"],
      constraints: [
        { left: "P1 + P2 + P3", relation: "=", right: "600" },
        { left: "y", relation: "<=", right: "peak", part: everywhere },
      ],
    },
  },
  {
    name: "a bound on the state",
    objective: 0.3319046845,
    model: {
      ...poisson("-5", "12", "norm(y - 1)^2/2", "1e-3/2*norm(u)^2"),
      constraints: [{ left: "y", relation: "<=", right: "0.3 + 0.2*s1", part: everywhere }],
    },
  },
  {
    name: "three heaters",
    objective: 44.90242255,
    model: {
      ...heaters,
      cost: ["norm(y - 50)^2", "1e-4*(P1^2 + P2^2 + P3^2)"],
      constraints: [
        { left: "P1 + P2 + P3", relation: "<=", right: "660" },
        { left: "at(y, [0.25, 0.42])", relation: "<=", right: "49.5" },
      ],
    },
  },
  {
    name: "a recovered conductivity",
    objective: 5.492971887e-5,
    model: {
      ...poisson("-1", "0.4"),
      cost: ["norm(y - 4*s1*(1 - s1)*s2*(1 - s2)*(1 + s1))^2/2", "1e-4/2*norm(grad(u))^2", "1e-4/2*norm(u)^2"],
      diffusion: "exp(u)",
      reaction: "-5",
    },
  },
  {
    name: "convection",
    objective: 0.03274049222,
    model: {
      ...poisson("0", "3", "norm(y - 1, downstream)^2/2", "1e-2/2*norm(u)^2"),
      parts: [slab("downstream", "cells", 0, 0.5, 2)],
      diffusion: "0.2",
      wind: ["s2", "0.5 - s1"],
      dirichlet: [left, bottom].map((part) => ({ part, value: "0" })),
    },
  },
  {
    name: "a cubic reaction",
    objective: 0.394120634,
    model: {
      ...poisson("-10", "25", "norm(y - 2*sin(pi*s1)*sin(2*pi*s2))^2/2", "1e-3/2*norm(u)^2"),
      reaction: "50*y^3 - u",
    },
  },
  {
    name: "Dirichlet control",
    objective: 0.2231576075,
    model: {
      domain: square(10),
      controls: [{ name: "u", part: wholeBoundary, lower: "0", upper: "2.6" }],
      diffusion: "1",
      reaction: "-20",
      dirichlet: [{ part: wholeBoundary, value: "u" }],
      cost: ["norm(y - 3 - s1*s2)^2/2", "1e-2/2*norm(u, boundary)^2"],
    },
  },
  {
    name: "a radiating plate",
    objective: 637.852163,
    model: {
      domain: { kind: "grid", extent: [0.2, 0.05], cells: [16, 5] },
      controls: [{ name: "q", part: band, lower: "0", upper: "2e6" }],
      diffusion: "12 + 0.015*y",
      reaction: "-q",
      dirichlet: [{ part: left, value: "600" }],
      flux: [{ part: lid, loss: "0.8*5.67e-8*(y^4 - 300^4)" }],
      cost: ["norm(y - 750, lid)^2/2", "1e-7/2*norm(q, band)^2"],
      typicalState: 600,
    },
  },
  {
    name: "tracking in time",
    objective: 0.001323068895,
    model: {
      ...poisson("-2", "6", "norm(y - 2*t*s1)^2/2", "1e-3/2*norm(u)^2"),
      domain: square(5),
      time: { from: 0, to: 0.5, steps: 5, capacity: "1", initial: "s1*s2" },
      dirichlet: [{ part: left, value: "0" }],
    },
  },
  {
    name: "a heater's schedule",
    objective: 138.8506121,
    model: {
      domain: square(5),
      time: { from: 0, to: 2, steps: 8, capacity: "3", initial: "20" },
      controls: [{ name: "P", lower: "0", upper: "300" }],
      diffusion: "1",
      reaction: "0",
      flux: [
        { part: left, loss: "-P" },
        { part: right, loss: "0.5*(y - 20)" },
      ],
      cost: ["final(norm(y - 80)^2)", "1e-3*P^2"],
      constraints: [{ left: "y", relation: "<=", right: "95", part: everywhere }],
    },
  },
  {
    name: "a recovered initial state",
    objective: 0.0006979794639,
    model: {
      domain: square(5),
      time: { from: 0, to: 0.1, steps: 4, capacity: "1", initial: "y0" },
      controls: [{ name: "y0", part: everywhere, steady: true, lower: "0", upper: "1.5" }],
      diffusion: "0.3",
      reaction: "y^3 - y",
      cost: ["final(norm(y - s1^2)^2/2)", "1e-2/2*norm(y0)^2"],
    },
  },
];
