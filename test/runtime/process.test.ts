// What happens to the host process. CI runs this file under ThreadSanitizer too.
import { expect, it } from "vitest";
import { endless, plain, runModule } from "./support.js";

const preamble = `
const { compile, solve } = await import("ocpc");
const source = ${JSON.stringify(plain)};
const endless = ${JSON.stringify({ ...endless, params: { n: 72 } })};
`;
const clean = (stdout) => ({ status: 0, stdout, stderr: "" });
const sanitized = /san/.test(process.env.LD_PRELOAD ?? "");

/** Code that defines `start(body)`, which runs `body` after the preamble in a worker. */
const workers = `
const { Worker } = await import("node:worker_threads");
const { once } = await import("node:events");
const start = (body) => new Worker(
  '(async () => { const { parentPort } = require("node:worker_threads");' + ${JSON.stringify(preamble)} + body + "})()",
  { eval: true, execArgv: [] },
);
`;

it("ends though a solver is left open", async () => {
  const code = `globalThis.solver = await compile(source).prepare(); console.log((await solver.solve()).status);`;
  expect(await runModule(preamble + code)).toEqual(clean("converged\n"));
});

it("ends once a cancelled solve has stopped", async () => {
  const code = `await solve(source, { ...endless, limits: { seconds: 0.2 } }).catch(({ code }) => console.log(code));`;
  expect(await runModule(preamble + code)).toEqual(clean("time-limit\n"));
});

it("exits in mid-solve with the status that it asks for", async () => {
  const code = `
    for (let k = 0; k < 7; k++) solve(source, endless);
    solve(source, { ...endless, onProgress: () => process.exit(7) });
    setTimeout(() => process.exit(7), 300);`;
  expect(await runModule(preamble + code)).toEqual({ ...clean(""), status: 7 });
});

it("outlives workers that are terminated in mid-solve, and gets their memory back", async () => {
  const code = `
    for (const delay of [0, 3, 20]) {
      const worker = start(\`
        globalThis.idle = await compile(source).prepare();
        for (let k = 0; k < 4; k++) solve(source, { ...endless, limits: { totalMemoryBytes: 3e7 }, onProgress() {} });
        parentPort.postMessage(0);\`);
      await once(worker, "message");
      await new Promise((resolve) => setTimeout(resolve, delay));
      await worker.terminate();
    }
    ${preamble}
    console.log((await solve(source, { limits: { totalMemoryBytes: 5e5 } })).status);`;
  expect(await runModule(workers + code)).toEqual(clean("converged\n"));
});

it("outlives a worker that exits from its progress callback", async () => {
  const code = `console.log(...(await once(start("solve(source, { ...endless, onProgress: () => process.exit(5) })"), "exit")));`;
  expect(await runModule(workers + code)).toEqual(clean("5\n"));
});

// The sanitizers reserve far more address space than the cap.
it.skipIf(sanitized || process.platform !== "linux")("reports a failed allocation and goes on", async () => {
  const code = `
    const limits = { memoryBytes: Infinity };
    await solve(source, { params: { n: 6000 }, limits }).catch(({ code }) => console.log(code));
    console.log((await solve(source)).status);`;
  const prefix = ["sh", "-c", 'ulimit -v 2000000 && exec "$@"', "sh"];
  const finished = await runModule(preamble + code, { prefix, env: { MALLOC_ARENA_MAX: "2" } });
  expect(finished).toEqual(clean("out-of-memory\nconverged\n"));
});

it("names the cure when the addon does not load", async () => {
  const code = `await solve(source).catch(({ code, message }) => console.log(code, message));`;
  const { stdout } = await runModule(preamble + code, { env: { OCPC_ADDON: "package.json" } });
  expect(stdout).toMatch(/^addon-unavailable .*package\.json.*npx ocpc build/);
});

it("loads by require, as the same module", async () => {
  const code = `
    const required = (await import("node:module")).createRequire(process.cwd() + "/")("ocpc");
    console.log(required.solve === (await import("ocpc")).solve);`;
  expect(await runModule(code)).toEqual(clean("true\n"));
});
