// The compiler's side of its contract with the runtime.
import type { Diagnostic, Span } from "../diagnostics/diagnostic.js";
import type { AssemblyPlan, MeshPlan } from "../plan/assembly-plan.js";
import type { PartRef } from "../plan/values.js";
import type { Dimension, MeshGroup, UnusableGroup } from "../plan/data.js";
import type { FaultCode, Finding, NoticeCode } from "../plan/outcome.js";
import type { SolverPlan } from "../plan/solver-plan.js";

export interface CompileLimits {
  sourceBytes: number;
  nesting: number;
  /** Operations in an expression once each `let` is expanded. */
  expressionSize: number;
  /** Steps in time. */
  steps: number;
}

/** What a caller may change without editing the source. */
export interface Overrides {
  params?: Record<string, number>;
  /** Keys of the `solver` statement. */
  solver?: Record<string, number | string>;
  /** Uniform refinements on top of those that the source asks for. */
  refine?: number;
  /** Doublings of the steps in time. */
  refineTime?: number;
}

export type Point2 = [number, number];

/** Where the mesh comes from, with the parameters filled in. */
export interface DomainRequest {
  source:
    | { kind: "generated" }
    /** The file's coordinates are multiplied by `scale`. */
    | { kind: "file"; path: string; scale: number }
    /** The mesher keeps edges within `size`, or within its default if that is null. */
    | { kind: "polygon"; outer: Point2[]; holes: Point2[][]; size: number | null }
    /** The source has no `domain` statement, so the caller must pass a mesh. */
    | { kind: "none" };
  mesh: MeshPlan;
  /** The `domain` statement, and the `mesh` statement if there is one. */
  span: Span | undefined;
  meshSpan: Span | undefined;
}

/** What lowering must know of a mesh that came as data. A polygon's groups are named "outer" and "holes". */
export interface MeshFacts {
  dimension: Dimension;
  groups: Pick<MeshGroup, "name" | "tag" | "of">[];
  unusable?: UnusableGroup[];
}

/** What a `samples` call asks for. A column goes by its heading, or by its number from 1. */
export interface TableRequest {
  path: string;
  column: string | number;
  /** One column for each axis. Without them, the headings tell. */
  coordinates?: (string | number)[];
  /** Multiplies the coordinates. */
  scale?: number;
}

/** What a `table` call asks for. */
export interface CurveRequest {
  path: string;
  from: string | number;
  to: string | number;
}

/** One value a point: from the file, from the source, or from an input by its index. */
export type PointColumn = { heading: string | number } | { values: number[] } | { input: number };

export interface PointsRequest {
  source: Omit<TableRequest, "column"> | { points: number[][] };
  columns: PointColumn[];
  /** Whether the file has times. Two more columns then follow: how far each is through its step, and the time. */
  timed: boolean;
}

export type Requested<T> = T & { span: Span; origin: number };

export interface Lowered {
  assembly: AssemblyPlan;
  solver: SolverPlan;
  params: Record<string, number>;
  /** In the order of `SolveData.tables`. */
  tables: (TableRequest & { span: Span })[];
  /** In the order of `SolveData.curves` and `SolveData.points`. */
  curves: Requested<CurveRequest>[];
  points: Requested<PointsRequest>[];
  /** The measures and outputs that hold the extremes of what a curve is evaluated at. */
  curveArguments: { curve: number; measures: number[]; outputs: number[] }[];
  /** The names of the first of the plan's controls. The others stand for numbers. */
  controls: string[];
  /** Each line, and the plan's constraints that it gave. */
  constraints: { text: string; limits: number[] }[];
  /** For each of the plan's constraints that holds at every step, where to find its values; else null. */
  margins: ({ outputs: number[] } | { nodal: number; part: PartRef } | null)[];
  /** Those of `points` at which `at` or `squared_error` takes the state itself. */
  sensors: number[];
  /** The objective is the sum over these of `constant`, the measure and the output, where those are not null. */
  terms: { text: string; weight: number; constant: number; measure: number | null; output: number | null }[];
  maximizes: boolean;
  reports: { name: string; outputs: number[]; perStep: boolean }[];
  /**
   * The measures ∫ (y − target)², ∫ target² and max |y − target| of each tracking term, where its weight is not zero.
   * `extent` measures that place, and is null if it is the whole part.
   */
  misfits: {
    text: string;
    part: PartRef;
    squared: number;
    targetSquared: number;
    largest: number;
    extent: number | null;
  }[];
  /** Measures too. */
  overview: {
    stateRange: { min: number; max: number };
    /** Null for a uniform one. */
    controls: ({ range: { min: number; max: number }; integral: number } | null)[];
  };
  /** The measure ∫ (field − exact)² of each `exact` statement. */
  errors: { name: string; squared: number }[];
  /** The first tracking term's target, as an index into `nodalOutputs`, and its part. */
  target: { output: number; part: PartRef } | null;
  regions: { name: string; part: PartRef }[];
  /** A name to show for each group of the mesh, sides of a grid included. */
  groupNames: string[];
  notices: Diagnostic[];
  /** Turns what the addon found into a diagnostic with its place and hint. */
  explain: (finding: Finding<FaultCode | NoticeCode>) => Diagnostic;
}

/** All of it that can be sent to another process. */
export type LoweredData = Omit<Lowered, "explain">;

/** A source that has parsed and passed every check that needs no mesh. Its methods throw an OcpError. */
export interface CheckedProblem {
  names: { state: string; control: string };
  /** Each parameter's default value. */
  params: Record<string, number>;
  /** In the order of `SolveData.inputs`. */
  inputs: { name: string; span: Span }[];
  /** Those that need no mesh. `lower` gives them again. */
  notices: Diagnostic[];
  domain(overrides: Overrides): DomainRequest;
  /** `mesh` is null for a generated mesh. If it is given, it replaces the source's domain. `timedFiles` have a column of times. */
  lower(overrides: Overrides, mesh: MeshFacts | null, timedFiles?: string[]): Lowered;
}
