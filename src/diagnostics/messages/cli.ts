// Messages about the command line and its output files.
import type { Messages } from "./entry.js";

export const cliMessages = {} satisfies Messages;
