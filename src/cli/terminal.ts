// Standard output and standard error, which may each be a terminal, a file or a pipe.

const STYLES = { bold: "1", dim: "2", good: "1;32", bad: "1;31" };

export type Painter = (style: keyof typeof STYLES, text: string) => string;

/** NO_COLOR wins over FORCE_COLOR, and without either only a terminal gets colour. */
export function usesColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? !["0", "false"].includes(FORCE_COLOR) : isTerminal(stream);
}

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

export function painter(stream: NodeJS.WriteStream): Painter {
  return usesColor(stream) ? (style, text) => `\x1b[${STYLES[style]}m${text}\x1b[0m` : (_style, text) => text;
}

/** A reader such as `head` may leave early. The command then goes on, and still writes its files. */
export function ignoreClosedPipes(): void {
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "ERR_STREAM_DESTROYED") return;
    process.stderr.write(`error: cannot write to standard output: ${error.message}\n`);
    process.once("exit", () => (process.exitCode = 2));
  });
}
