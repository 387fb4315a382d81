import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { cli, scratch } from "./support.js";

/** Starts a copy of the command line whose cache has been changed, and tells whether V8 was offered that cache. */
function usesCache(change, prelude = "") {
  const { folder, path } = scratch();
  mkdirSync(path("dist"));
  for (const name of ["cli.js", "command-line.cjs", "../package.json"])
    cpSync(join(dirname(cli), name), path(`dist/${name}`));
  const saved = readFileSync(join(dirname(cli), "command-line.cache"), "latin1");
  writeFileSync(path("dist/command-line.cache"), change(saved), "latin1");
  writeFileSync(
    path("start.js"),
    `${prelude}
     process.argv.push("--version");
     const { script } = await import("./dist/cli.js");
     console.log(script.cachedDataRejected);`,
  );
  const { status, stdout, stderr } = spawnSync(process.execPath, ["start.js"], { cwd: folder, encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/^\d+\.\d+\.\d+$/m);
  return { false: "used", true: "offered", undefined: "ignored" }[/^[a-z]+$/m.exec(stdout)[0]];
}

it("uses the code cache on the runtime that made it", () => {
  expect(usesCache((saved) => saved)).toBe("used");
});

it.each(["version", "arch", "platform"])("ignores it on a runtime of another %s", (key) => {
  expect(usesCache((saved) => saved, `Object.defineProperty(process, "${key}", { value: "other" });`)).toBe("ignored");
});

it("ignores it on another build of the same release", () => {
  expect(usesCache((saved) => saved.replace(/\d+\n/, "1\n"))).toBe("ignored");
});

it("ignores a cache that does not say what made it", () => {
  expect(usesCache((saved) => saved.slice(saved.indexOf("\n") + 1))).toBe("ignored");
});

it.each(["", "1"])("starts as the package's command too, with OCPC_DEBUG=%j", (debug) => {
  const { bin, version } = JSON.parse(readFileSync(join(dirname(cli), "../package.json"), "utf8"));
  const options = { encoding: "utf8", env: { ...process.env, OCPC_DEBUG: debug } };
  const ended = spawnSync(process.execPath, [join(dirname(cli), "..", bin.ocpc), "--version"], options);
  expect(ended).toMatchObject({ status: 0, stdout: `${version}\n`, stderr: "" });
});
