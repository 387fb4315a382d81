// Runs a program and measures the whole process.
import { spawnSync } from "node:child_process";

/** A program that a case needs is not installed. The case is skipped; any other failure fails the benchmark. */
export class Missing extends Error {}

export interface Finished {
  stdout: string;
  seconds: number;
  peakBytes: number;
}

const GNU_TIME = "/usr/bin/time";
const NOT_FOUND = 127;

export function measureProcess(
  command: string,
  args: string[],
  environment: NodeJS.ProcessEnv = {},
  cwd?: string,
): Finished {
  const start = performance.now();
  const child = spawnSync(GNU_TIME, ["--format=%M", command, ...args], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, ...environment },
  });
  const seconds = (performance.now() - start) / 1000;
  if (child.error) throw new Error(`The benchmark needs GNU time (Debian's "time"): ${child.error.message}`);
  if (child.status === NOT_FOUND) throw new Missing(`${command} is not installed`);
  if (child.status !== 0) throw new Error(`${[command, ...args].join(" ")} failed:\n${child.stdout}${child.stderr}`);
  return { stdout: child.stdout, seconds, peakBytes: 1024 * Number(child.stderr.trim().split("\n").at(-1)) };
}

/** Progress goes to standard error, so that standard output holds the report alone. */
export function announce(activity: string): void {
  process.stderr.write(`${activity}\n`);
}
