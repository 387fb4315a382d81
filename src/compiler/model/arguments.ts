import type { Call, Expression } from "../../../grammar/tree.js";
import { listed } from "../../diagnostics/suggest.js";
import { FUNCTIONS } from "../../syntax/builtins.js";
import { refuseUnknownFunction } from "../symbols/unknown-names.js";
import type { Context } from "./context.js";

/** The arguments without a name. Those with one must be among the function's options. */
export function checkedArguments(context: Context, call: Call): Expression[] {
  const builtin = FUNCTIONS.get(call.callee.name) ?? refuseUnknownFunction(context, call);
  const { least, most, options = [] } = builtin;
  let { usage } = builtin;
  const unused = new Set(options);
  for (const { label } of call.args) {
    if (!label || unused.delete(label.name)) continue;
    if (options.length > 0) context.mismatch(label, `${listed(options, "or")}, each at most once`, `write ${usage}`);
    context.mismatch(label, "an argument without a name", `write ${usage}; a comparison takes ==`);
  }
  const args = call.args.flatMap(({ label, value }) => (label ? [] : [value]));
  if (args.length === 1 && /^(min|max)$/.test(call.callee.name) && args[0].kind === "name") {
    const { text, name } = args[0];
    if (context.program.declarations.get(name)?.kind === "state")
      usage += `; to bound ${text} at every node, write ${text} <= peak or ${text} >= low, with a number or a uniform control`;
  }
  if (args.length < least || args.length > most) {
    const hasDecimalComma = args.length > most && /(?<![\w.])\d+,\d+(?![\d.])/.test(context.brief(call));
    context.report.refuse(
      "argument-count",
      { name: call.callee.text, least, most, given: args.length, usage, hasDecimalComma },
      call,
    );
  }
  return args;
}
