// Sorts the statements of a source, finds what each name is, and orders the definitions.
import { CONSTANTS, FUNCTIONS, STATEMENTS } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import type { Report } from "../../syntax/report.js";
import type { ControlStatement, Definition, Expression, Name, Relation, TimeStatement } from "../../../grammar/tree.js";
import { nodesOf, type SettingsStatement, type Statement } from "../../../grammar/tree.js";
import { inOrderOfUse } from "./order.js";

/** The most that a source may declare. */
const MOST_CONTROLS = 1000;

type Formula = Range & { value: Expression };

export interface Declaration {
  /** A "broken" name has had its message, and silences the statements that use it. */
  kind: "param" | "let" | "region" | "boundary" | "input" | "state" | "control" | "broken";
  name: Name;
  statement: Statement;
  /** For a control, its index. */
  control?: number;
}

export interface Control {
  name: Name;
  uniform: boolean;
  steady: boolean;
  statement: ControlStatement;
}

export interface Program {
  declarations: Map<string, Declaration>;
  /** Parameters, lets and parts, each after those that it uses. */
  definitions: Definition[];
  inputs: Name[];
  domain?: Formula;
  state?: Range & { name: Name };
  controls: Control[];
  cost?: Formula & { kind: "minimize" | "maximize" };
  time?: TimeStatement;
  subject?: Range;
  relations: Relation[];
  exacts: Definition[];
  starts: Definition[];
  reports: Definition[];
  mesh: SettingsStatement[];
  solver: SettingsStatement[];
  /** False if a line was lost to an error, so that what seems to be missing may be on that line. */
  complete: boolean;
}

export function organize(statements: Statement[], report: Report): Program {
  const complete = statements.every(({ kind }) => kind !== "broken");
  // prettier-ignore
  const program: Program = {
    declarations: new Map(), definitions: [], inputs: [], relations: [], exacts: [], starts: [], reports: [], controls: [],
    mesh: [], solver: [], complete,
  };
  for (const statement of statements) file(program, statement, report);
  for (const statement of statements) declareIfLost(program, statement);
  const firstReports = new Map(program.reports.toReversed().map((each) => [each.name.name, each]));
  for (const each of program.reports) {
    const first = firstReports.get(each.name.name) ?? each;
    if (first !== each)
      report.add(
        "duplicate-statement",
        { what: `report ${each.name.text}`, line: report.source.span(first).line },
        each,
      );
  }
  program.relations = program.relations.filter((relation) => isConstraint(program, relation, report));
  program.definitions = inOrderOfUse(
    program.definitions,
    [...new Set(program.controls.map(({ statement }) => statement))],
    report,
  );

  const needed = { state: program.state, control: program.controls.at(0), minimize: program.cost };
  for (const [keyword, statement] of Object.entries(needed)) {
    if (statement || !program.complete) continue;
    const example = keyword === "control" ? "control u in [0, 1]" : (STATEMENTS.get(keyword)?.usage ?? "");
    report.add("missing-statement", { what: `${keyword} statement`, example }, { start: 0, end: 0 });
  }
  return program;
}

function file(program: Program, statement: Statement, report: Report): void {
  const isFirst = (earlier: Range | undefined, what: string = statement.kind) => {
    if (!earlier) return true;
    report.add("duplicate-statement", { what, line: report.source.span(earlier).line }, statement);
    program.complete = false;
    return false;
  };
  const declare = (kind: Declaration["kind"], name: Name, control?: number) => {
    const earlier = program.declarations.get(name.name)?.name;
    if (CONSTANTS.has(name.name)) report.add("reserved-name", { name: name.text }, name);
    else if (earlier) report.add("duplicate-name", { name: name.text, line: report.source.span(earlier).line }, name);
    else program.declarations.set(name.name, { kind, name, statement, control });
    const declared = program.declarations.get(name.name)?.name === name;
    program.complete &&= declared;
    return declared;
  };

  switch (statement.kind) {
    case "param":
    case "let":
    case "region":
    case "boundary":
      if (declare(statement.kind, statement.name)) program.definitions.push(statement);
      break;
    case "input":
      if (declare("input", statement.name)) program.inputs.push(statement.name);
      break;
    case "state":
      if (isFirst(program.state) && declare("state", statement.name)) program.state = statement;
      break;
    case "control":
      for (const name of statement.names) {
        const { uniform, steady } = statement;
        if (program.controls.length === MOST_CONTROLS)
          report.add("too-many-controls", { limit: MOST_CONTROLS }, statement);
        else if (declare("control", name, program.controls.length))
          program.controls.push({ name, uniform, steady, statement });
      }
      break;
    case "domain":
      if (isFirst(program.domain)) program.domain = statement;
      break;
    case "time":
      if (isFirst(program.time)) program.time = statement;
      break;
    case "minimize":
    case "maximize":
      if (isFirst(program.cost, program.cost?.kind === statement.kind ? statement.kind : "cost"))
        program.cost = { ...statement, kind: statement.kind };
      break;
    case "start":
      program.starts.push(statement);
      break;
    case "report":
      program.reports.push(statement);
      break;
    case "mesh":
    case "solver":
      program[statement.kind].push(statement);
      break;
    case "exact":
      program.exacts.push(statement);
      break;
    case "relation":
      program.relations.push(statement);
      break;
    case "subject":
      program.subject ??= statement;
      break;
    case "broken":
      if (statement.keyword === "subject") program.subject ??= statement;
  }
}

function declareIfLost({ declarations }: Program, statement: Statement): void {
  const declares = "name" in statement && !/^(exact|start|report)$/.test(statement.kind);
  for (const name of "names" in statement ? statement.names : declares && statement.name ? [statement.name] : []) {
    if (!CONSTANTS.has(name.name) && !declarations.has(name.name))
      declarations.set(name.name, { kind: "broken", name, statement });
  }
}

/** Any line without a keyword parses as a relation, so here is where a forgotten keyword shows. */
function isConstraint(program: Program, relation: Relation, report: Report): boolean {
  const { left, right, part } = relation;
  const isEarly = relation.start < (program.subject?.start ?? Infinity);
  const name = left.kind === "name" ? left : left.kind === "call" && isEarly ? left.callee : undefined;
  const isNew = name && !program.declarations.has(name.name) && !FUNCTIONS.has(name.name.toLowerCase());

  if (name && isNew && right && !part && !mentionsUnknown(program, right)) {
    const keyword = /^(cells|size|refine)$/.test(name.name)
      ? "mesh"
      : /^(method|tolerance|max_iterations)$/.test(name.name)
        ? "solver"
        : right.kind === "number"
          ? "param"
          : "let";
    const value = report.source.brief(right);
    const line = name.name === "time" && right.kind === "list" ? `time ${value}` : `${keyword} ${name.text} = ${value}`;
    report.add("missing-keyword", { line }, name);
    program.declarations.set(name.name, { kind: "broken", name, statement: relation });
    return false;
  }
  if (isEarly && right && program.complete) {
    report.add("missing-subject-to", {}, relation);
    program.subject = relation;
  }
  return true;
}

function mentionsUnknown(program: Program, expression: Expression): boolean {
  return nodesOf(expression).some((node) => {
    const kind = node.kind === "name" ? program.declarations.get(node.name)?.kind : undefined;
    return kind === "state" || kind === "control";
  });
}
