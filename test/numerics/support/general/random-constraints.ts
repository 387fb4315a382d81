// Adds seeded constraints to a model. Each limit lies between what the free optimum gives and what an arbitrary
// admissible control gives, so that it is likely to bind and all can be met together.
import { excessRanges, solveGeneral } from "../../reference/general/index.js";
import { dimensionOf, everywhere } from "../model.js";
import { Random } from "../random.js";
import { meshOf } from "./grid-mesh.js";
import { partNamed, type Constraint, type GeneralModel } from "./model.js";

type Quantity = Pick<Constraint, "left" | "part"> & { convex?: boolean };

function quantitiesOf(model: GeneralModel, random: Random): Quantity[] {
  const point = Array.from({ length: dimensionOf(model.domain) }, () => random.between(0.2, 0.8));
  const amounts = model.controls.map(({ name, part }) =>
    part ? `integral(${name}${part.name && `, ${part.name}`})` : name,
  );
  const numbers: Quantity[] = [
    { left: random.pick(["mean(y)", "integral(y, probe)", `at(y, [${point.join(", ")}])`]) },
    { left: amounts.join(" + ") },
    { left: random.pick(["norm(y)^2", "mean(exp(y), probe)", "norm(grad(y))^2/10"]), convex: true },
  ];
  const { name, part = everywhere } = random.pick(model.controls);
  const overTime = (left: string) => (model.time ? random.pick([left, `total(${left})`, `final(${left})`]) : left);
  return [
    ...numbers.map((quantity) => ({ ...quantity, left: overTime(quantity.left) })),
    { left: "y", part: everywhere },
    { left: random.pick(["y", "y + 0.2*s1", "y + 0.1*y^3"]), part: partNamed(model, random.pick(["probe", "heater"])) },
    { left: `y + ${random.between(0.05, 0.5)}*${name}`, part },
  ];
}

/** With `strained`, one more limit on a number lies far past that control's value, and often cannot be met. */
export function withRandomConstraints(model: GeneralModel, seed: number, strained = false): GeneralModel {
  const random = new Random(-seed);
  const mesh = meshOf(model.domain);
  const candidates = quantitiesOf(model, random);
  const take = (count: number) => candidates.splice(random.integer(0, count - 1), 1)[0];
  const quantities = [
    ...(strained ? [take(2)] : []),
    ...Array.from({ length: random.integer(1, 3) }, () => take(candidates.length)),
  ];
  const probes = quantities.map(({ left, part }): Constraint => ({ left, part, relation: "<=", right: "0" }));
  const rangesAt = (cost: string[]) => {
    const { fields } = solveGeneral({ ...model, cost }, mesh);
    return excessRanges({ ...model, constraints: probes }, mesh, fields);
  };
  const free = rangesAt(model.cost);
  const admissible = rangesAt(
    model.controls.map(({ name, part }) => {
      const miss = `${name} - ${random.between(0.05, 0.19)}`;
      return part ? `10*norm(${miss}${part.name && `, ${part.name}`})^2` : `(${miss})^2`;
    }),
  );

  let equalities = strained ? 0 : random.integer(0, 1);
  const constraints = quantities.map(({ left, part, convex }, k): Constraint => {
    const [[freeLow, freeHigh], [low, high]] = [free[k], admissible[k]];
    const limit = (relation: Constraint["relation"], value: number) => ({
      left,
      part,
      relation,
      right: value.toFixed(6),
    });
    if (strained && k === 0) return limit(random.pick([">=", "="]), high + random.magnitude(-1.3, 0.3));
    const share = random.between(0.2, 0.8);
    if (!part && !convex && low === high && Math.abs(freeHigh - high) > 1e-3 && equalities-- > 0)
      return limit("=", high);
    if (freeHigh > high + 1e-3) return limit("<=", high + share * (freeHigh - high));
    if (freeLow < low - 1e-3 && !convex) return limit(">=", low + share * (freeLow - low));
    return limit("<=", high + 0.1 * share);
  });
  return { ...model, constraints };
}
