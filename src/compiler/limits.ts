// How much a source may ask of the compiler.
import { DEFAULT_NESTING } from "../syntax/nesting.js";
import type { CompileLimits } from "./lowered.js";

export const DEFAULT_COMPILE_LIMITS: Readonly<CompileLimits> = {
  sourceBytes: 1 << 20,
  nesting: DEFAULT_NESTING,
  expressionSize: 1_000_000,
  steps: 100_000,
};
