// The process that runs the launcher: node keeper.js <scratch folder> <command…>
// Its standard input closes however the caller ends, even by SIGKILL. It then ends the ranks and removes their files.
// Each line of that input is, in JSON, how the paths of some of the caller's own unfinished files begin.
import { spawn } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { constants } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { GRACE_MS, removeScratch } from "./scratch.js";
import { requestsIn } from "./protocol.js";

const [folder, command, ...args] = process.argv.slice(2);

const caller = process.ppid;
let drafts = "";

process.stderr.on("error", () => undefined);
const dismissed = new Promise<number>((resolve) => {
  process.stdin.setEncoding("utf8").on("data", (text: string) => (drafts += text));
  process.stdin.on("close", () => resolve(1));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve(1));
});

// In a group of its own, so that a signal also reaches a launcher that a script has started.
const launcher = spawn(command, args, { stdio: ["ignore", "inherit", "inherit"], detached: true });
const ended = new Promise<number>((resolve) => {
  launcher.on("exit", (status, signal) => resolve(signal ? 128 + constants.signals[signal] : (status ?? 1)));
  launcher.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    process.stderr.write(code === "ENOENT" ? `there is no program "${command}"\n` : `${message}\n`);
    resolve(127);
  });
});

/** False if the group is empty. */
function signalLauncher(signal: NodeJS.Signals | 0): boolean {
  try {
    return launcher.pid !== undefined && process.kill(-launcher.pid, signal);
  } catch {
    return false;
  }
}

function removeDrafts(): void {
  for (const line of drafts.split("\n").slice(0, -1)) {
    const start = JSON.parse(line) as string;
    const names = readdirSync(dirname(start)).filter((name) => name.startsWith(basename(start)));
    for (const name of names) rmSync(join(dirname(start), name), { force: true });
  }
}

const status = await Promise.race([ended, dismissed]);
removeScratch(requestsIn(folder));
signalLauncher("SIGTERM");
for (const end = performance.now() + GRACE_MS; performance.now() < end && signalLauncher(0);) await sleep(5);
signalLauncher("SIGKILL");
removeScratch(folder);
// A caller that lives may still be writing them.
if (process.ppid !== caller) removeDrafts();
process.exit(status);
