// However a run on ranks goes wrong, it ends with a coded error, and leaves no process and no file.
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { exitOf, scratch as workingFolder } from "../cli/support.js";
import { plain, problemText, refusal, runModule, scratchFolder } from "../runtime/support.js";
import { leftIn, processesIn } from "./support.js";

/** Its first iteration comes at once, and its last after far longer than any test waits. */
const LONG = `domain rectangle([0, 1], [0, 1])
mesh cells = 12
time [0, 1], steps = 16
state y
control u
minimize norm(y - 1)^2 + 1e-7 * norm(u)^2
subject to
  dt(y) - laplace(y) + y^3 = u
  initial(y) = 0
  y <= 0.5 + x1 * t`;

const expectSoonEmpty = (look) => expect.poll(look, { timeout: 60_000 }).toEqual([]);

async function refusalOnRanks(source, options) {
  const scratch = scratchFolder();
  const found = await refusal(solve(source, { ranks: 2, scratch, ...options }));
  expect(leftIn(scratch)).toEqual([]);
  return found;
}

describe("a solve on ranks", () => {
  it("reports a fault in one rank's corner as one machine does", async () => {
    const source = problemText({ target: "let target = log(1.9 - x1 - x2)" });
    const { code, span, hint } = await refusal(solve(source, { solver: { method: "newton" } }));
    expect(await refusalOnRanks(source, { ranks: 4 })).toMatchObject({ code, span, hint });
  });

  it("refuses more ranks than nodes", async () => {
    const rod = problemText({ domain: "domain interval([0, 1])", mesh: "mesh cells = 2", target: "let target = 1" });
    expect(await refusalOnRanks(rod, { ranks: 4 })).toMatchObject({ code: "too-many-ranks", span: { line: 4 } });
  });

  it.each(["rank", "launcher", "keeper"])("ends if a %s is killed", async (victim) => {
    const scratch = scratchFolder();
    let killed;
    const onProgress = () =>
      (killed ??= process.kill(processesIn(scratch).findLast(({ role }) => role === victim).pid, "SIGKILL"));
    expect((await refusal(solve(LONG, { ranks: 2, scratch, onProgress }))).code).toBe("rank-died");
    await expectSoonEmpty(() => leftIn(scratch));
  });

  it("ends at its signal", async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect((await refusalOnRanks(LONG, options)).code).toBe("cancelled");
  });

  it("ends at its time limit, though its launcher is still waiting", async () => {
    const launcher = [process.execPath, "--eval", "setInterval(() => {}, 1000)"];
    expect((await refusalOnRanks(plain, { launcher, limits: { seconds: 0.3 } })).code).toBe("time-limit");
  });

  it.each([
    ["ocpc-no-such-launcher -n 2", "launcher-failed", /there is no program "ocpc-no-such-launcher"/],
    [["sh", "-c", "echo no room >&2; exit 3"], "launcher-failed", /status 3, and said:\nno room/],
    ["mpiexec --allow-run-as-root -n 1", "wrong-rank-count", /but 2 were asked for/],
  ])("under the launcher %j gives %s", async (launcher, code, message) => {
    expect(await refusalOnRanks(plain, { launcher })).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it("needs its scratch folder", async () => {
    expect((await refusalOnRanks(plain, { scratch: join(scratchFolder(), "none") })).code).toBe("unusable-scratch");
  });

  it("does not keep the process alive while its solver is idle, nor outlive it", async () => {
    const scratch = scratchFolder();
    const code = `import { compile } from "ocpc";
      await compile(${JSON.stringify(plain)}).prepare(${JSON.stringify({ ranks: 2, scratch })});`;
    expect(await runModule(code)).toEqual({ status: 0, stdout: "", stderr: "" });
    await expectSoonEmpty(() => leftIn(scratch));
  });
});

describe("ocpc run --ranks", () => {
  function inFolder(source) {
    const folder = workingFolder({ "p.ocp": source });
    mkdirSync(folder.path("scratch"));
    const args = ["run", "p.ocp", "--ranks", "2", "--scratch", "scratch", "--out", "run.pvd"];
    const written = () => readdirSync(folder.folder).filter((name) => name !== "p.ocp" && name !== "scratch");
    return { ...folder, args, left: () => [...leftIn(folder.path("scratch")), ...written()] };
  }

  it.each(["SIGINT", "SIGTERM"])("ends by %s, after its ranks", async (signal) => {
    const { start, args, left } = inFolder(LONG);
    const child = start([...args, "--verbose"]);
    let stderr = "";
    await once(
      child.stderr.on("data", (text) => (stderr += text)),
      "data",
    );
    child.kill(signal);
    expect(await exitOf(child)).toMatchObject({ signal });
    expect(stderr).toContain(`error[cancelled]: interrupted by ${signal}`);
    expect(left().filter(({ role }) => role !== "keeper")).toEqual([]);
    await expectSoonEmpty(left);
  });

  it("leaves nothing if it is killed in mid-solve", async () => {
    const { start, args, left } = inFolder(LONG);
    const child = start([...args, "--verbose"]);
    await once(child.stderr, "data");
    expect(left()).toContainEqual(expect.objectContaining({ role: "rank" }));
    child.kill("SIGKILL");
    await expectSoonEmpty(left);
  });

  it.each(["SIGINT", "SIGKILL"])("leaves nothing after %s as it writes", async (signal) => {
    const { ocpc, args, left } = inFolder(
      LONG.replace("12", "3")
        .replace("1e-7", "1")
        .replace(/y <= .*/, ""),
    );
    const NODE_OPTIONS = `--import ${new URL("../cli/interrupt-when-writing.js", import.meta.url)}`;
    expect(ocpc(args, { NODE_OPTIONS, TEST_SIGNAL: signal })).toMatchObject({ signal });
    await expectSoonEmpty(left);
  });
});
