// Ctrl-C in a command on ranks. It still ends the command by its signal, but only once the ranks are gone.
import { diagnostic } from "../diagnostics/catalogue.js";
import { killAllRanks } from "../runtime/ranks/launch.js";
import { printDiagnostics } from "./failure.js";
import { SIGNALS } from "./replace-files.js";
import { isTerminal } from "./terminal.js";

export function endRanksOnInterrupt(): void {
  const interrupted = (signal: NodeJS.Signals) => {
    killAllRanks();
    // The progress line may be there.
    if (isTerminal(process.stderr)) process.stderr.write("\r\x1b[K");
    printDiagnostics([diagnostic("cancelled", { detail: `interrupted by ${signal}` })]);
    for (const each of SIGNALS) process.off(each, interrupted);
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupted);
}
