import { Random } from "../random.js";
import type { GeneralModel, GeneralUnits } from "./model.js";

/** Each unit is 1e-4, 1 or 1e4. */
export function randomUnits(seed: number, { time }: GeneralModel): GeneralUnits {
  const random = new Random(seed + 7919);
  const unit = () => random.pick([1e-4, 1, 1e4]);
  return { length: unit(), cost: unit(), state: unit(), control: unit(), equation: unit(), time: time ? unit() : 1 };
}
