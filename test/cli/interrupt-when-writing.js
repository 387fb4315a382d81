// Preloaded into the command line: presses Ctrl-C once a file in its folder begins to fill, or sends TEST_SIGNAL.
// From inside the process this cannot come too late, however busy the machine is.
import { statSync, watch } from "node:fs";

const watcher = watch(".", { persistent: false }, (_event, name) => {
  if (!statSync(name, { throwIfNoEntry: false })?.size) return;
  watcher.close();
  // On Windows a signal that is sent ends the process outright, which the key does not.
  if (process.platform === "win32") process.emit("SIGINT", "SIGINT");
  else process.kill(process.pid, process.env.TEST_SIGNAL ?? "SIGINT");
});
