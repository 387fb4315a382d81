// What a run on ranks does without MPI. test/mpi/ has the rest.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { solve } from "../../src/index.js";
import { launcherOf } from "../../src/runtime/ranks/launcher.js";
import { readMessage, writeMessage } from "../../src/runtime/ranks/message-file.js";
import { splitWords } from "../../src/runtime/ranks/words.js";
import { plain, refusal, scratchFolder } from "./support.js";

afterEach(() => vi.unstubAllEnvs());

describe("a launcher", () => {
  it.each([
    ["  srun\t-n 8 ", ["srun", "-n", "8"]],
    [`"/my mpi/run" --name='a "b"'c ""`, ["/my mpi/run", '--name=a "b"c', ""]],
    ["run $HOME *; a\\b|`c`", ["run", "$HOME", "*;", "a\\b|`c`"]],
    ['srun "-n 8', undefined],
    ["it's", undefined],
  ])("%j has the words %j", (text, words) => {
    expect(splitWords(text)).toEqual(words);
  });

  it("is mpiexec by default, which may crowd the cores but keeps what the environment says", () => {
    const { command, env, scratch } = launcherOf({ ranks: 4 }, { OMP_NUM_THREADS: "3", NODE_OPTIONS: "-r x" }, 2);
    expect([command, scratch]).toEqual([["mpiexec", "-n", "4"], tmpdir()]);
    expect(env).toMatchObject({ OMP_NUM_THREADS: "3", OMPI_MCA_hwloc_base_binding_policy: "none" });
    expect(env).not.toHaveProperty("NODE_OPTIONS");
    expect(launcherOf({ ranks: 2 }, {}, 2).env).not.toHaveProperty("OMPI_MCA_hwloc_base_binding_policy");
  });

  it("has its scratch folder in the working one if the ranks may be on other hosts", () => {
    expect(launcherOf({ launcher: ["srun"] }, {}, 2).scratch).toBe(process.cwd());
    expect(launcherOf({ ranks: 4 }, { SLURM_JOB_ID: "1" }, 2).scratch).toBe(process.cwd());
    expect(launcherOf({ launcher: ["srun"], scratch: "/shared" }, {}, 2).scratch).toBe("/shared");
  });
});

it("a message keeps its numbers, and only the part of a buffer that an array views", async () => {
  const path = join(scratchFolder(), "message");
  const values = Float64Array.of(1, NaN, -0, 4).subarray(1, 3);
  const message = { eta: NaN, most: Infinity, arrays: [Int8Array.of(-1), values, new Int32Array(), values] };
  await writeMessage(path, message);
  expect(await readMessage(path)).toEqual(message);
});

describe("a solve on ranks", () => {
  it.each([{ ranks: 0 }, { launcher: "" }, { launcher: "srun '" }, { launcher: ["srun", 8] }, { scratch: 1 }])(
    "refuses %j",
    async (options) => {
      expect((await refusal(solve(plain, options))).code).toBe("invalid-argument");
    },
  );

  it("refuses a method of the paper, at its statement", async () => {
    expect(await refusal(solve(`solver method = "pdas"\n${plain}`, { ranks: 2 }))).toMatchObject({
      code: "unsupported",
      message: expect.stringContaining('"pdas"'),
      span: { line: 1 },
    });
  });

  it("says how to build its addon", async () => {
    vi.stubEnv("OCPC_MPI_ADDON", join(scratchFolder(), "none.node"));
    expect(await refusal(solve(plain, { ranks: 2 }))).toMatchObject({
      code: "mpi-unavailable",
      message: expect.stringContaining("ocpc build --mpi"),
      hint: expect.stringContaining("libpetsc-real-dev openmpi-bin"),
    });
  });
});
