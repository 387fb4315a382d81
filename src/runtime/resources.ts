// The cores and the memory that this process may use. In a container they are fewer than those that it can see.
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { posix } from "node:path";

export interface Resources {
  cores: number;
  memoryBytes: number;
}

let found: Resources | undefined;

export function resources(): Resources {
  if (found) return found;
  const { cores, memoryBytes } = cgroupLimits("/");
  return (found = {
    cores: Math.min(availableParallelism(), cores),
    memoryBytes: Math.min(totalmem(), process.constrainedMemory() || Infinity, memoryBytes),
  });
}

/** The tightest limits of the process's control groups and their ancestors, in version 1 or 2; Infinity for none. */
export function cgroupLimits(systemRoot: string): Resources {
  const read = (...path: string[]) => readOrNothing(posix.join(systemRoot, ...path));
  const [memberships, mounts] = [read("proc/self/cgroup"), read("proc/self/mountinfo")];
  const tightest = (controller: string, limitsIn: (file: (name: string) => string) => number[]) => {
    const folders = [controller, UNIFIED].flatMap((each) => foldersOf(each, memberships, mounts));
    // No limit is written as "max" or -1, or its file is missing.
    const limits = folders.flatMap((folder) => limitsIn((name) => read(folder, name))).filter((limit) => limit > 0);
    return Math.min(...limits);
  };
  const share = (quota: string, period: string) => parseInt(quota) / parseInt(period);
  const cores = tightest("cpu", (file) => {
    const [quota, period] = file("cpu.max").split(" ");
    return [share(quota, period), share(file("cpu.cfs_quota_us"), file("cpu.cfs_period_us"))];
  });
  const memoryBytes = tightest("memory", (file) =>
    ["memory.max", "memory.high", "memory.limit_in_bytes"].map((name) => parseInt(file(name))),
  );
  return { cores: Math.ceil(cores), memoryBytes };
}

/** Version 2 has one hierarchy, which lists no controller. */
const UNIFIED = "";

/** The folder of the process's group for a controller, and those above it, wherever that hierarchy is mounted. */
function foldersOf(controller: string, memberships: string, mounts: string): string[] {
  const group = [...memberships.matchAll(/^\d+:([^:\n]*):(.*)$/gm)].find(([, controllers]) =>
    controllers.split(",").includes(controller),
  )?.[2];
  if (group === undefined) return [];
  return [...mounts.matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$/gm)].flatMap(
    ([, root, mountPoint, type, options]) => {
      const holdsIt = type === "cgroup2" ? controller === UNIFIED : options.split(",").includes(controller);
      if (!holdsIt) return [];
      // A container often has its own group mounted as the top, while the group's path is still the host's.
      const steps = posix.relative(unescaped(root), group).split("/").filter(Boolean);
      const below = steps.includes("..") ? [] : steps;
      return Array.from({ length: below.length + 1 }, (_, depth) =>
        posix.join(unescaped(mountPoint), ...below.slice(0, depth)),
      );
    },
  );
}

/** The table of mounts writes a space as \040. */
function unescaped(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
}

function readOrNothing(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
