import type { Call, Expression } from "../../../grammar/tree.js";
import { listed } from "../../diagnostics/suggest.js";
import { FUNCTIONS } from "../../syntax/builtins.js";
import { refuseUnknownFunction } from "../symbols/unknown-names.js";
import type { Context } from "./context.js";

/** The arguments without a name. Those with one must be among the function's options. */
export function checkedArguments(context: Context, call: Call): Expression[] {
  const { usage, least, most, options = [] } = FUNCTIONS.get(call.callee.name) ?? refuseUnknownFunction(context, call);
  const unused = new Set(options);
  for (const { label } of call.args) {
    if (!label || unused.delete(label.name)) continue;
    if (options.length > 0) context.mismatch(label, `${listed(options, "or")}, each at most once`, `write ${usage}`);
    context.mismatch(label, "an argument without a name", `write ${usage}; a comparison takes ==`);
  }
  const args = call.args.flatMap(({ label, value }) => (label ? [] : [value]));
  if (args.length < least || args.length > most) {
    const hasDecimalComma = args.length > most && /\d,\d/.test(context.brief(call));
    context.report.refuse(
      "argument-count",
      { name: call.callee.text, least, most, given: args.length, usage, hasDecimalComma },
      call,
    );
  }
  return args;
}
