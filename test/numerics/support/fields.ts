// Builders of fields and parts that keep their text and their code in step.
import type { Field, Part, Point } from "./model.js";

export function constant(value: number): Field {
  const text = String(value).replace("Infinity", "inf");
  return { text: value < 0 ? `(${text})` : text, at: () => value };
}

export const zero = constant(0);
export const one = constant(1);

/** mean + amplitude · sin(k·s + phase) */
export function wave(mean: number, amplitude: number, k: number[], phase: number): Field {
  const angle = k.map((ki, axis) => `${constant(ki).text}*s${axis + 1}`).join(" + ");
  return {
    text: `(${mean} + ${constant(amplitude).text}*sin(${angle} + ${phase}))`,
    at: (s) => mean + amplitude * Math.sin(k.reduce((sum, ki, axis) => sum + ki * s[axis], 0) + phase),
  };
}

export function product(a: Field, b: Field): Field {
  return { text: `(${a.text} * ${b.text})`, at: (s, cell) => a.at(s, cell) * b.at(s, cell) };
}

export function sum(a: Field, b: Field): Field {
  return { text: `(${a.text} + ${b.text})`, at: (s, cell) => a.at(s, cell) + b.at(s, cell) };
}

/** One field in the cells of a region and another in the rest. Only for integrals over cells. */
export function byRegion(region: Part, inside: Field, outside: Field): Field {
  return {
    text: `(if inside(${region.name}) then ${inside.text} else ${outside.text})`,
    at: (s, cell) => (region.contains(cell) ? inside : outside).at(s, cell),
  };
}

/** One field on a part's side of space and another beyond it, decided point by point. */
export function byPosition(part: Part, inside: Field, outside: Field): Field {
  return {
    text: `(if ${part.test} then ${inside.text} else ${outside.text})`,
    at: (s, cell) => (part.contains(s) ? inside : outside).at(s, cell),
  };
}

/** from < s < to along one axis, counted from 0. */
export function slab(name: string, of: Part["of"], axis: number, from: number, to: number): Part {
  return {
    name,
    of,
    test: `s${axis + 1} > ${constant(from).text} and s${axis + 1} < ${constant(to).text}`,
    contains: (s) => s[axis] > from && s[axis] < to,
  };
}

/** The cells in an axis-parallel box. */
export function block(name: string, from: Point, to: Point): Part {
  const slabs = from.map((start, axis) => slab(name, "cells", axis, start, to[axis]));
  return {
    name,
    of: "cells",
    test: slabs.map(({ test }) => test).join(" and "),
    contains: (s) => slabs.every((part) => part.contains(s)),
  };
}
