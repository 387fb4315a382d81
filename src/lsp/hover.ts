// Help on the word under the pointer, as Markdown.
import * as t from "../../grammar/tokens.js";
import type { Declaration } from "../compiler/symbols/program.js";
import { allowedValues, isOptionKey, SOLVER_OPTIONS } from "../compiler/model/solver-options.js";
import {
  ARGUMENT_NAMES,
  CONSTANTS,
  CONTROL_KINDS,
  FUNCTIONS,
  MESH_SETTINGS,
  SHAPES,
  STATEMENTS,
  TIME,
  TIME_SETTINGS,
  type Builtin,
} from "../syntax/builtins.js";
import { canonicalName } from "../../grammar/tree.js";
import { isCalled, isKey, isLabel, type Analysis, type Cursor } from "./analysis.js";

const LONGEST_SHOWN = 400;

export function hoverText(analysis: Analysis, cursor: Cursor): string | undefined {
  const declaration = analysis.declarationOf(cursor);
  if (declaration) return describe(analysis, declaration);

  const { tokens, index } = cursor;
  const name = canonicalName(tokens[index].image);
  const statement = tokens[0].tokenType;
  if (tokens[index].tokenType === t.controlWords.get(name)) return CONTROL_KINDS.get(name);
  if (index === 0 && STATEMENTS.has(name)) return help(STATEMENTS.get(name));
  if (isCalled(cursor)) return help(FUNCTIONS.get(name) ?? SHAPES.get(name));
  if (isKey(cursor) && statement === t.Mesh) return MESH_SETTINGS.get(name);
  if (isKey(cursor) && statement === t.Time) return TIME_SETTINGS.get(name);
  if (isLabel(cursor)) return ARGUMENT_NAMES.get(name);
  if (name === "t" && analysis.program.time) return TIME;
  if (isKey(cursor) && statement === t.Solver && isOptionKey(name)) {
    const { about, usual } = SOLVER_OPTIONS[name];
    return `${about}\n\nValues: ${allowedValues(name).join(", ")}. Default: ${usual}.`;
  }
  return CONSTANTS.get(name) ?? (analysis.sides.includes(name) ? "A side of the domain." : undefined);
}

function describe({ source, params }: Analysis, { name, statement }: Declaration): string {
  const end = Math.min(statement.end, statement.start + LONGEST_SHOWN);
  const line = source.quote({ start: statement.start, end }) + (end < statement.end ? "…" : "");
  const value = params.get(name.text);
  return value === undefined ? fenced(line) : `${fenced(line)}\n\nValue: ${value}`;
}

function help(builtin: Builtin | undefined): string | undefined {
  return builtin && `${fenced(builtin.usage)}\n\n${builtin.about}`;
}

/** The code is one line that starts with a word, so nothing in it can close the fence. */
function fenced(code: string): string {
  return `\`\`\`ocp\n${code}\n\`\`\``;
}
