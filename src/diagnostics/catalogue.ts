// Every message that ocpc gives, under its code.
import { OcpError, type Diagnostic, type Span } from "./diagnostic.js";
import { cliMessages } from "./messages/cli.js";
import type { Entry } from "./messages/entry.js";
import { findingMessages } from "./messages/findings.js";
import { inputMessages } from "./messages/input.js";
import { mathematicsMessages } from "./messages/mathematics.js";
import { nameMessages } from "./messages/names.js";
import { rankMessages } from "./messages/ranks.js";
import { runtimeMessages } from "./messages/runtime.js";
import { syntaxMessages } from "./messages/syntax.js";
import { timeMessages } from "./messages/time.js";

export const catalogue = {
  ...syntaxMessages,
  ...nameMessages,
  ...mathematicsMessages,
  ...timeMessages,
  ...findingMessages,
  ...inputMessages,
  ...runtimeMessages,
  ...rankMessages,
  ...cliMessages,
};

export type Code = keyof typeof catalogue;

/** What the message of a code needs to know. */
export type ArgsOf<C extends Code> =
  Parameters<(typeof catalogue)[C]["text"]> extends [infer Args] ? Args : Record<string, never>;

export interface Place {
  file?: string | undefined;
  span?: Span | undefined;
}

export function diagnostic<C extends Code>(code: C, args: ArgsOf<C>, { file, span }: Place = {}): Diagnostic {
  const entry: Entry = catalogue[code];
  const { message, hint } = entry.text(args as never);
  return {
    severity: entry.severity ?? "error",
    code,
    message,
    ...(hint === undefined ? {} : { hint }),
    ...(file === undefined ? {} : { file }),
    ...(span === undefined ? {} : { span }),
  };
}

/** An error that holds one diagnostic. */
export function failure<C extends Code>(code: C, args: ArgsOf<C>, place?: Place): OcpError {
  return new OcpError([diagnostic(code, args, place)]);
}
