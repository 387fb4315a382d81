// The files that are made from the source.
import { ebnf } from "../../grammar/ebnf.js";
import { textMateGrammar } from "./textmate.js";
import { allowedValues, SOLVER_OPTIONS, type OptionKey } from "../../src/compiler/model/solver-options.js";
import { cliMessages } from "../../src/diagnostics/messages/cli.js";
import type { Messages } from "../../src/diagnostics/messages/entry.js";
import { findingMessages } from "../../src/diagnostics/messages/findings.js";
import { inputMessages } from "../../src/diagnostics/messages/input.js";
import { mathematicsMessages } from "../../src/diagnostics/messages/mathematics.js";
import { timeMessages } from "../../src/diagnostics/messages/time.js";
import { nameMessages } from "../../src/diagnostics/messages/names.js";
import { rankMessages } from "../../src/diagnostics/messages/ranks.js";
import { runtimeMessages } from "../../src/diagnostics/messages/runtime.js";
import { syntaxMessages } from "../../src/diagnostics/messages/syntax.js";
import { CONSTANTS, FUNCTIONS, MESH_SETTINGS, SHAPES } from "../../src/syntax/builtins.js";

export const MESSAGE_AREAS: [string, Messages][] = [
  ["Syntax", syntaxMessages],
  ["Statements, names and parts", nameMessages],
  ["The equation and the cost", mathematicsMessages],
  ["Time, sensors and curves", timeMessages],
  ["The data and the mesh", findingMessages],
  ["Mesh and sample files", inputMessages],
  ["The API", runtimeMessages],
  ["Ranks", rankMessages],
  ["The command line", cliMessages],
];

/** The text of each file, under its path from the root of the project. */
export function generatedFiles(): Record<string, string> {
  return {
    "docs/grammar.md": grammarPage(),
    "docs/built-ins.md": builtInsPage(),
    "docs/solver-options.md": optionsPage(),
    "docs/diagnostics.md": diagnosticsPage(),
    "editors/vscode/ocp.tmLanguage.json": `${JSON.stringify(textMateGrammar(), null, 2)}\n`,
  };
}

const code = (text: string) => `\`${text}\``;

function page(title: string, origin: string, ...blocks: string[]): string {
  return `${[`<!-- Made by \`npm run docs\` from ${origin}. -->`, `# ${title}`, ...blocks].join("\n\n")}\n`;
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function grammarPage(): string {
  return page(
    "Grammar",
    "grammar/parser.ts",
    "A file is a list of statements. [The language](language.md) says where a statement ends, and what each means.",
    `\`\`\`ebnf\n${ebnf()}\n\`\`\``,
    table(
      ["token", "examples"],
      [
        ["NAME", "`alpha`, `y_d`, `α`, `Wärme`"],
        ["NUMBER", "`2`, `0.5`, `.5`, `1e-3`"],
        ["TEXT", "`\"part.msh\"`, `'part.msh'`; a backslash is an ordinary character"],
        ["COMPARATOR", "`<`, `<=`, `>`, `>=`, `==`, `!=`"],
        ["SUPERSCRIPT", "`²`, `⁻³`"],
      ],
    ),
  );
}

function builtInsPage(): string {
  const usages = (entries: Iterable<{ usage: string; about: string }>) =>
    [...entries].map(({ usage, about }) => [code(usage), about]);
  const names = (entries: Map<string, string>) => [...entries].map(([name, about]) => [code(name), about]);
  return page(
    "Built-in names",
    "src/syntax/builtins.ts",
    "## Constants",
    table(["name", "meaning"], names(CONSTANTS)),
    "## Functions",
    table(["call", "meaning"], usages(FUNCTIONS.values())),
    "## Shapes of the domain",
    table(["call", "meaning"], usages(SHAPES.values())),
    "## Settings of the mesh",
    table(["key", "meaning"], names(MESH_SETTINGS)),
  );
}

function optionsPage(): string {
  const rows = Object.entries(SOLVER_OPTIONS).map(([key, { about, usual }]) => [
    code(key),
    allowedValues(key as OptionKey)
      .join(", ")
      .replaceAll('"', "`"),
    usual,
    about,
  ]);
  return page(
    "Solver options",
    "src/compiler/solver-options.ts",
    '```ocp fragment\nsolver method = "two-phase", tolerance = 1e-10\n```',
    "Numbers may use parameters, and words may leave out their quotation marks. The command line and the API's `solver` " +
      "option beat the file. A key that the chosen method has no use for is ignored. [Methods](methods.md) describes the algorithms.",
    table(["key", "values", "default", "meaning"], rows),
    "`pmhss`, `minres` and `bpcg` need a cost that tracks the state on the whole domain, and `pmhss` also needs a control on the " +
      "whole domain. A choice that cannot work is refused before the solve.",
    "## The paper's preset",
    '`preset = "paper"` changes these defaults:',
    table(
      ["key", "value"],
      [
        ["`method`", "`two-phase`"],
        ["`stop`", "`eta`"],
        ["`tolerance`", "1e-6 for the ADMM methods, 1e-11 where PDAS finishes"],
        ["`max_iterations`", "500"],
        ["`switch_tolerance`", "1e-3"],
        ["`sigma`", "0.1 α, with α the mean weight of the control"],
        ["`c`", "1"],
        ["`admm_solver`", "`minres` for `admm` and `admm-lumped`, else `pmhss`"],
        ["`pdas_solver`", "`bpcg`"],
        ["`control_space`", "`interior`"],
      ],
    ),
  );
}

function diagnosticsPage(): string {
  const sections = MESSAGE_AREAS.flatMap(([title, messages]) => [
    `## ${title}`,
    table(
      ["code", "when"],
      Object.entries(messages).map(([name, { about, severity }]) => [
        code(name) + (severity ? ` (${severity})` : ""),
        about,
      ]),
    ),
  ]);
  return page(
    "Diagnostic codes",
    "src/diagnostics/messages",
    "Each message carries one of these codes: in square brackets on the command line, and as `code` in the API. " +
      "Codes are stable; the wording may change. An error stops the run, and a notice does not.",
    ...sections,
  );
}
