// Writes the parser's rules as EBNF.
import * as chevrotain from "chevrotain";
import type { IProduction } from "chevrotain";
import { StatementParser } from "./parser.js";

export function ebnf(): string {
  const defined = Object.values(new StatementParser({ validate: true }).getGAstProductions());
  const first = defined.findIndex(({ name }) => name === "statement");
  const rules = [...defined.slice(first), ...defined.slice(0, first)];
  const width = Math.max(...rules.map(({ name }) => name.length));
  return rules.map(({ name, definition }) => `${name.padEnd(width)} = ${sequence(definition, true)} ;`).join("\n");
}

function sequence(items: IProduction[], isWholeRule = false): string {
  return items.map((each) => item(each, isWholeRule && items.length === 1)).join(" ");
}

function item(production: IProduction, standsAlone: boolean): string {
  if (production instanceof chevrotain.Terminal) return label(production.terminalType);
  if (production instanceof chevrotain.NonTerminal) return production.nonTerminalName;
  if (production instanceof chevrotain.Option) return `[ ${sequence(production.definition)} ]`;
  if (production instanceof chevrotain.Repetition) return `{ ${sequence(production.definition)} }`;
  if (production instanceof chevrotain.RepetitionMandatory) {
    const body = sequence(production.definition);
    return `${body} { ${body} }`;
  }
  if (production instanceof chevrotain.Alternation) {
    const choices = (production.definition as chevrotain.Alternative[])
      .map(({ definition }) => sequence(definition))
      .join(" | ");
    return standsAlone ? choices : `( ${choices} )`;
  }
  const isOptional = production instanceof chevrotain.RepetitionWithSeparator;
  if (isOptional || production instanceof chevrotain.RepetitionMandatoryWithSeparator) {
    const body = sequence(production.definition);
    const separated = `${body} { ${label(production.separator)} ${body} }`;
    return isOptional ? `[ ${separated} ]` : separated;
  }
  throw new Error(`no EBNF for a ${production.constructor.name}`);
}

function label({ LABEL, name }: chevrotain.TokenType): string {
  return LABEL?.startsWith('"') ? LABEL : (LABEL ?? name).toUpperCase();
}
