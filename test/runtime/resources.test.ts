import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compilerJobs } from "../../src/runtime/build.js";
import { cgroupLimits } from "../../src/runtime/resources.js";
import { endless, plain, runModule, scratchFolder } from "./support.js";

const GIB = 2 ** 30;
const NONE = { cores: Infinity, memoryBytes: Infinity };

const mount = (root, at, type, options) => `31 22 0:28 ${root} ${at} rw,nosuid shared:9 - ${type} cgroup ${options}`;
const unified = (root = "/") => mount(root, "/sys/fs/cgroup", "cgroup2", "rw,nsdelegate");
const legacy = (root = "/") => [
  mount(root, "/sys/fs/cgroup/cpuset", "cgroup", "rw,cpuset"),
  mount(root, "/sys/fs/cgroup/cpu,cpuacct", "cgroup", "rw,cpu,cpuacct"),
  mount(root, "/sys/fs/cgroup/memory", "cgroup", "rw,memory"),
];

/** A folder that stands for the root of a system. `files` lie below /sys/fs/cgroup. */
function system(groups, mounts, files) {
  const root = scratchFolder();
  const all = [
    ["proc/self/cgroup", groups.join("\n")],
    ["proc/self/mountinfo", ["22 1 8:1 / / rw - ext4 /dev/sda1 rw", ...mounts].join("\n")],
    ...Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]),
  ];
  for (const [path, text] of all) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  return root;
}

const limitsOf = (...description) => cgroupLimits(system(...description));

describe("control groups", () => {
  it("limit nothing where there are none, or they set no limit", () => {
    expect(cgroupLimits(scratchFolder())).toEqual(NONE);
    expect(limitsOf(["0::/"], [unified()], { "cpu.max": "max 100000", "memory.max": "max" })).toEqual(NONE);
    const files = { "cpu,cpuacct/cpu.cfs_quota_us": -1, "cpu,cpuacct/cpu.cfs_period_us": 100000 };
    expect(limitsOf(["3:cpu,cpuacct:/"], legacy(), files)).toEqual(NONE);
  });

  it.each([
    ["200000 100000", 2],
    ["150000 100000", 2],
    ["10000 100000", 1],
    ["150000 50000", 3],
  ])("give whole cores for the quota %s", (quota, cores) => {
    expect(limitsOf(["0::/"], [unified()], { "cpu.max": quota }).cores).toBe(cores);
  });

  it("are found in a container of version 1, whose own group is mounted as the top", () => {
    const groups = ["5:cpuset:/docker/a1", "4:memory:/docker/a1/job", "3:cpu,cpuacct:/docker/a1", "0::/"];
    const files = {
      "cpu,cpuacct/cpu.cfs_quota_us": 300000,
      "cpu,cpuacct/cpu.cfs_period_us": 100000,
      "memory/memory.limit_in_bytes": "9223372036854771712",
      "memory/job/memory.limit_in_bytes": 2 * GIB,
    };
    expect(limitsOf(groups, legacy("/docker/a1"), files)).toEqual({ cores: 3, memoryBytes: 2 * GIB });
  });

  it("are found under names with spaces and colons, and a sibling's limit does not count", () => {
    const mounts = [mount("/", "/sys/fs/cgroup/all\\040groups", "cgroup2", "rw")];
    const files = { "all groups/a:b c/memory.high": GIB, "all groups/other/cpu.max": "100000 100000" };
    expect(limitsOf(["0::/a:b c"], mounts, files)).toEqual({ cores: Infinity, memoryBytes: GIB });
  });

  it("give the tightest limit of any ancestor", () => {
    const levels = fc.array(fc.option(fc.integer({ min: 1, max: 64 })), { minLength: 1, maxLength: 5 });
    const property = fc.property(levels, fc.boolean(), (limits, isUnified) => {
      const path = (depth) => "/g".repeat(depth);
      const files = limits.map((limit, depth) =>
        isUnified
          ? {
              [`${path(depth)}/cpu.max`]: `${limit ? limit * 1000 : "max"} 1000`,
              [`${path(depth)}/memory.max`]: limit ? limit * GIB : "max",
            }
          : {
              [`cpu,cpuacct${path(depth)}/cpu.cfs_quota_us`]: limit ? limit * 1000 : -1,
              [`cpu,cpuacct${path(depth)}/cpu.cfs_period_us`]: 1000,
              ...(limit && { [`memory${path(depth)}/memory.limit_in_bytes`]: limit * GIB }),
            },
      );
      const own = path(limits.length - 1) || "/";
      const groups = isUnified ? [`0::${own}`] : [`4:memory:${own}`, `3:cpu,cpuacct:${own}`];
      const least = Math.min(...limits.map((limit) => limit ?? Infinity));
      expect(limitsOf(groups, isUnified ? [unified()] : legacy(), Object.assign({}, ...files))).toEqual({
        cores: least,
        memoryBytes: least * GIB,
      });
    });
    fc.assert(property, { seed: 6, numRuns: 30 });
  });
});

it("starts as many compilers as fit in both the cores and the memory", () => {
  const jobs = (cores, gibibytes) => compilerJobs({ cores, memoryBytes: gibibytes * GIB });
  expect([jobs(64, 2), jobs(2, 64), jobs(8, 0.5)]).toEqual([2, 2, 1]);
});

// A sanitizer starts threads of its own.
it.runIf(process.platform === "linux" && !process.env.OCPC_TEST_PRELOAD)(
  "gives three solves no helper thread under a quota of one core, and keeps to the group's memory",
  async () => {
    const root = system(["0::/"], [unified()], { "cpu.max": "100000 100000", "memory.max": GIB });
    const { stdout, stderr } = await runModule(`
      import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      const { readFileSync } = fs;
      fs.readFileSync = (path, ...rest) => readFileSync(/^\\/(proc|sys)\\//.test(path) ? ${JSON.stringify(root)} + path : path, ...rest);
      syncBuiltinESMExports();
      const { compile, defaultLimits } = await import("ocpc");
      const threads = () => fs.readdirSync("/proc/self/task").length;
      const before = threads();
      const options = { ...${JSON.stringify(endless)}, threads: 8 };
      const start = (onProgress) => compile(${JSON.stringify(plain)}).solve({ ...options, onProgress });
      await Promise.all([1, 2, 3].map(() => new Promise(start)));
      console.log(threads() - before, defaultLimits.memoryBytes);
      process.exit();`);
    expect(stderr).toBe("");
    expect(stdout.trim().split(" ").map(Number)).toEqual([3, Math.floor(0.8 * GIB)]);
  },
);
