// Messages about the command line and its output files.
import { listed } from "../suggest.js";
import type { Messages } from "./entry.js";

export const cliMessages = {
  "bad-argument": {
    about: "A value on the command line is not of the form that its flag takes.",
    text: ({ flag, value, expected, hint }: { flag: string; value: string; expected: string; hint?: string }) => ({
      message: `${flag} takes ${expected}, not "${value}"`,
      hint,
    }),
  },
  "unreadable-problem": {
    about: "The problem file cannot be read.",
    text: ({ path, cause, hint }: { path: string; cause: string; hint?: string | undefined }) => ({
      message: `cannot read "${path}": ${cause}`,
      hint,
    }),
  },
  "unknown-output-format": {
    about: "The name after `--out` does not end in an extension that the command writes.",
    text: ({ path, extensions }: { path: string; extensions: string[] }) => ({
      message: `cannot tell from its name what to write to "${path}"`,
      hint: `end the name in ${listed(extensions, "or")}`,
    }),
  },
  "unwritable-output": {
    about: "An output file cannot be written. Nothing that was there before has been changed.",
    text: ({ path, cause }: { path: string; cause: string }) => ({ message: `cannot write "${path}": ${cause}` }),
  },
  "output-is-input": {
    about: "`--out` names a file that the problem reads.",
    text: ({ path }: { path: string }) => ({
      message: `writing "${path}" would replace a file that the problem reads`,
      hint: "choose another name for the output",
    }),
  },
  "not-converged": {
    about:
      "The run stopped before it met its tolerance. It exits with status 1, and its outputs hold the last iterate.",
    text: ({ reason, remedy }: { reason: string; remedy: string }) => ({
      message: `did not converge: ${reason}`,
      hint: `all figures and files hold the last iterate; ${remedy}`,
    }),
  },
  infeasible: {
    about:
      "No control meets the constraints. The run exits with status 1, and its outputs hold the controls that miss them least.",
    text: ({ reason, local }: { reason: string; local: boolean }) => ({
      message: reason,
      hint: `all figures and files hold that least miss; loosen those constraints or the controls' bounds${
        local ? ", or, as the problem may not be convex, try another first guess with start" : ""
      }`,
    }),
  },
  "file-exists": {
    about: "`ocpc init` never writes over a file.",
    text: ({ path }: { path: string }) => ({
      message: `"${path}" exists already, and was left as it is`,
      hint: "choose another name, as in: ocpc init heater",
    }),
  },
} satisfies Messages;
