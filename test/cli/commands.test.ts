import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { CONSTANT, scratch } from "./support.js";

describe("ocpc init", () => {
  it("writes a problem that solves, with its bounds in play", () => {
    const { ocpc } = scratch();
    expect(ocpc(["init"]).stdout).toContain("ocpc run problem.ocp");
    const { status, active } = JSON.parse(ocpc(["run", "problem.ocp", "--json"]).stdout);
    expect(status).toBe("converged");
    expect(Math.min(active.lower, active.upper)).toBeGreaterThan(0);
  });

  it("never writes over a file", () => {
    const { ocpc, read, list } = scratch({ "mine.ocp": "mine" });
    expect([ocpc(["init", "mine"]).status, ocpc(["init", "other.ocp"]).status]).toEqual([2, 0]);
    expect([read("mine.ocp"), list()]).toEqual(["mine", ["mine.ocp", "other.ocp"]]);
  });
});

describe("ocpc check", () => {
  it("passes a good file", () => {
    expect(scratch({ "p.ocp": CONSTANT }).ocpc(["check", "p.ocp"])).toMatchObject({ status: 0, stdout: "p.ocp: ok\n" });
  });

  it("gives several errors in one run, as JSON too", () => {
    const { ocpc } = scratch({ "p.ocp": CONSTANT.replace("- goal", "- gaol").replace("= u", "= u + heat") });
    const { status, stdout } = ocpc(["check", "p.ocp", "--json"]);
    expect(status).toBe(2);
    const unknownOn = (line) => ({ code: "unknown-name", file: "p.ocp", span: { line } });
    expect(JSON.parse(stdout)).toMatchObject({ ok: false, diagnostics: [unknownOn(7), unknownOn(9)] });
  });

  it("finds what only the mesh reveals", () => {
    const { status, stderr } = scratch({ "p.ocp": CONSTANT.replace("[0, 10]", "[x1, 0.5]") }).ocpc(["check", "p.ocp"]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/p\.ocp:6:\d+: error\[crossed-bounds\]/);
  });
});

it("ocpc plan prints both plans, with the flags applied", () => {
  const { stdout } = scratch({ "p.ocp": CONSTANT }).ocpc(["plan", "p.ocp", "--set", "n=7", "--method", "pdas"]);
  expect(JSON.parse(stdout)).toMatchObject({
    assembly: { mesh: { shape: { kind: "grid", cells: [7, 7] } } },
    solver: { phases: [{ kind: "pdas" }] },
  });
});

it("the manual names every command and flag of --help", () => {
  const { ocpc } = scratch();
  const manual = readFileSync(new URL("../../docs/cli.md", import.meta.url), "utf8");
  const commands = [
    ...ocpc(["--help"])
      .stdout.split("Commands:")[1]
      .matchAll(/^ {2}(?!help|ocpc)(\w+)/gm),
  ].map(([, name]) => name);
  expect(commands).toEqual(["run", "check", "plan", "study", "sweep", "init", "lsp", "build"]);
  const flags = ["run", "study", "sweep"].flatMap((command) => ocpc([command, "--help"]).stdout.match(/--[a-z]+/g));
  expect([...commands.map((name) => `ocpc ${name}`), ...flags].filter((name) => !manual.includes(`\`${name}`))).toEqual(
    [],
  );
});
