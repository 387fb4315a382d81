// The reports in headless Chromium. OCPC_TEST_BROWSER names the program, if it is not on the PATH.
import { existsSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { solve } from "../../src/index.js";
import { runReport } from "../../src/output/report/run-report.js";
import { CONSTANT, example, scratch } from "../cli/support.js";
import { gridMesh, inTime, madeUpResult } from "./made-up.js";

const executablePath =
  process.env.OCPC_TEST_BROWSER ||
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

const problem = (domain, target) => `domain ${domain}\nmesh cells = 8\nstate y\ncontrol u in [-20, 30]
minimize norm(y - ${target})^2 + 1e-4 * norm(u)^2\nsubject to\n-laplace(y) = u\ny = 0 on left`;

const renamed = (result, state, control) => ({
  ...result,
  names: { state, control },
  fields: { [state]: result.state, [control]: result.control },
  fieldControls: [{ ...result.fieldControls[0], name: control }],
});

describe.skipIf(!executablePath)("in a browser (needs Chromium)", () => {
  let browser;
  beforeAll(async () => {
    const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
    browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());

  /** `trouble` collects console messages, exceptions, and requests for anything but the file itself. */
  async function open(path, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 1500 }, offline: true, ...options });
    onTestFinished(() => page.close());
    const url = pathToFileURL(path).href;
    const trouble = [];
    page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on(
      "request",
      (request) => request.url() !== url && !request.url().startsWith("data:") && trouble.push(request.url()),
    );
    await page.goto(url);
    return { page, trouble };
  }

  const drawn = (page) => page.waitForSelector('#panels[aria-busy="false"]');
  const picture = (page) => page.locator('[data-field="control"] canvas').evaluate((canvas) => canvas.toDataURL());

  async function hover(page, field, across, down) {
    const canvas = page.locator(`[data-field="${field}"] :is(canvas, svg):visible`);
    const { width, height } = await canvas.boundingBox();
    await canvas.hover({ position: { x: across * width, y: down * height } });
    const rows = await page
      .locator("#readout:visible div")
      .evaluateAll((all) => all.map((row) => [row.dataset.value, row.lastChild.textContent]));
    return Object.fromEntries(rows.map(([key, text]) => [key, Number(text.replaceAll("−", "-"))]));
  }

  /** The readout gives its coordinates to four decimals, which bounds how well it can agree. */
  function expectToMatch(result, shown) {
    const point = [shown.x1, shown.x2, shown.x3].slice(0, result.mesh.dimension);
    for (const field of ["state", "control"]) {
      const span = Math.max(...result[field]) - Math.min(...result[field]);
      expect(Math.abs(shown[field] - result.sample(field, point)[0]) / span).toBeLessThan(2e-3);
    }
  }

  it("the 2D report, as the command line writes it, shows the result's values under the pointer", async () => {
    const source = problem("rectangle([1, 3], [-1, 0])", "sin(3*x1) * x2");
    const { ocpc, path } = scratch({ "p.ocp": source });
    expect(ocpc(["run", "p.ocp", "--out", "p.html"]).status).toBe(0);
    const { page, trouble } = await open(path("p.html"));
    await drawn(page);
    const result = await solve(source);
    const [upperLeft, lowerRight] = [await hover(page, "control", 0.3, 0.2), await hover(page, "misfit", 0.8, 0.7)];
    expect([upperLeft.x1 < 2, upperLeft.x2 > -0.5, lowerRight.x1 > 2, lowerRight.x2 < -0.5]).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expectToMatch(result, upperLeft);
    expectToMatch(result, lowerRight);
    expect(lowerRight.misfit).toBeCloseTo(lowerRight.state - lowerRight.target, 3);
    expect(await hover(page, "control", 0.01, 0.01)).toEqual({});
    expect(await page.locator(".chart circle").count()).toBe(
      result.history.filter(({ residual }) => residual > 0).length,
    );
    expect(await page.evaluate(() => [...document.fonts].some((font) => font.status === "loaded"))).toBe(true);
    expect(trouble).toEqual([]);
  });

  it("the 3D report moves its slice and turns", async () => {
    const source = problem("box([0, 1], [0, 1], [2, 3])", "x1 * sin(4*x2) * cos(3*x3)");
    const result = await solve(source, { fields: "all" });
    const { path } = scratch({ "p.html": await runReport(result, { name: "p.ocp", source }) });
    const { page, trouble } = await open(path("p.html"));
    await drawn(page);
    const pictures = [await picture(page)];
    const after = async (action) => {
      await action();
      await drawn(page);
      pictures.push(await picture(page));
      const shown = await hover(page, "control", 0.52, 0.5);
      expectToMatch(result, shown);
      return shown;
    };
    expect((await after(() => page.locator("#slice").fill("0.7"))).x3).toBe(2.7);
    expect(await page.locator("#slice-position").textContent()).toBe("x3 = 2.7");
    expect((await after(() => page.locator(".choice").getByText("x1").click())).x1).toBe(0.7);
    expect((await after(() => page.getByText("Face on").click())).x1).toBe(0.7);
    await after(async () => {
      const { x, y } = await page.locator("canvas").first().boundingBox();
      await page.mouse.move(x + 100, y + 100);
      await page.mouse.down();
      await page.mouse.move(x + 140, y + 120);
      await page.mouse.up();
    });
    expect(new Set(pictures).size).toBe(5);
    expect(trouble).toEqual([]);
  });

  it("a rod's report plots its fields, and shows their values under the pointer", async () => {
    const source = problem("interval([1, 3])", "sin(3*x1)");
    const result = await solve(source, { fields: "all" });
    const text = '"><img src=x>';
    const named = renamed(result, "state", text);
    const { path } = scratch({ "p.html": await runReport(named, { name: "p.ocp", source }) });
    const { page, trouble } = await open(path("p.html"));
    const shown = await hover(page, "state-plot", 0.54, 0.5);
    expect(shown).toEqual({ x1: 2, state: expect.closeTo(result.state[4], 3), target: expect.closeTo(Math.sin(6), 3) });
    expect((await hover(page, "control-plot", 0.54, 0.5))[text]).toBeCloseTo(result.control[4], 2);
    expect(await page.locator("img, canvas").count()).toBe(0);
    expect(trouble).toEqual([]);
  });

  it.each([
    ["rectangle([1, 3], [-1, 0])", "state", { state: "state", u: "control", v: "control-2" }],
    ["interval([1, 3])", "state-plot", { state: "y" }],
  ])("the slider shows each instant of a problem on a %s", async (domain, panel, rows) => {
    const source = `domain ${domain}\nmesh cells = 4\ntime [0, 1], steps = 4\nstate y\ncontrol u, v\ncontrol P uniform
minimize norm(y - 9*t*x1)^2 + norm(u)^2 + 2*norm(v)^2 + P^2\nsubject to\ndt(y) - laplace(y) = u + v + P\ninitial(y) = x1`;
    const result = await solve(source, { fields: "all" });
    const { path } = scratch({ "p.html": await runReport(result, { name: "p.ocp", source }) });
    const { page, trouble } = await open(path("p.html"), { viewport: { width: 1200, height: 2600 } });
    await expect.poll(() => page.locator("#time-value").textContent()).toBe("t = 1");
    for (const frame of [0, 3]) {
      await page.locator("#time").fill(String(frame));
      if (panel === "state") await drawn(page);
      expect(await page.locator("#time-value").textContent()).toBe(`t = ${frame / 4}`);
      const shown = await hover(page, panel, 0.54, 0.5);
      const point = [shown.x1, shown.x2].slice(0, result.mesh.dimension);
      for (const [field, key] of Object.entries(rows))
        expect(shown[key]).toBeCloseTo(result.sample(field, point, frame / 4)[0], 2);
    }
    expect(await hover(page, "signal-1", 0.52, 0.5)).toEqual({ t: 0.5, P: expect.closeTo(result.controls.P[1], 3) });
    await page.locator("#play").click();
    expect(await page.locator("#time-value").textContent()).toBe("t = 1");
    expect(trouble).toEqual([]);
  });

  it("users' text stays text, and a narrow dark page does not scroll sideways", async () => {
    const text = "</pre></title></script><img src=x onerror=alert(1)><!--";
    const source = `# ${text}\n${CONSTANT}`;
    const result = await solve(source, { fields: "all" });
    const marked = {
      ...renamed(result, text, text),
      constraints: [{ text, active: false }],
      reports: { [text]: 1 },
      freeBoundary: { measure: 1, parts: [text] },
    };
    const { path } = scratch({ "p.html": await runReport(marked, { name: text, source }) });
    const { page, trouble } = await open(path("p.html"), {
      viewport: { width: 340, height: 700 },
      colorScheme: "dark",
    });
    await drawn(page);
    await hover(page, "state", 0.5, 0.5);
    expect(await page.locator("img").count()).toBe(0);
    expect([await page.locator("h1").textContent(), await page.locator("pre").textContent()]).toEqual([text, source]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(17, 20, 26)");
    expect(trouble).toEqual([]);
  });

  it("the study's report plots each run's error", async () => {
    const { ocpc, path } = scratch();
    ocpc([
      "study",
      example("square.ocp"),
      "--set",
      "n=4",
      "--levels",
      "3",
      "--methods",
      "pdas,ihadmm",
      "--out",
      "s.html",
    ]);
    const { page, trouble } = await open(path("s.html"));
    const dots = page.locator(".chart").first().locator("circle");
    const places = await dots.evaluateAll((all) => all.map((dot) => [dot.cx.baseVal.value, dot.cy.baseVal.value]));
    expect(places).toHaveLength(6);
    // On a logarithmic axis, halving h is the same step each time; and the error falls.
    expect(places[0][0] - places[1][0]).toBeCloseTo(places[1][0] - places[2][0], 0);
    expect(places[2][1]).toBeGreaterThan(places[0][1]);
    expect(await page.locator("tbody tr").count()).toBe(6);
    expect(trouble).toEqual([]);
  });
});

it("a report of a million nodes stays under 10 MB, even if its fields are noise", async () => {
  const result = madeUpResult(gridMesh(1000, [1, 1]));
  let seed = 1;
  const noise = () => (seed = (seed * 48271) % 2147483647);
  for (const field of [result.state, result.control, result.details.target])
    field.forEach((_, i) => (field[i] = noise()));
  const { path } = scratch({ "p.html": await runReport(result, { name: "p.ocp", source: CONSTANT }) });
  expect(statSync(path("p.html")).size).toBeLessThan(10_000_000);
});

it.each([
  [60, [1, 1]],
  [1500, [1]],
])("a report in time stays under 10 MB with %i cells a side on %j, even if its fields are noise", async (n, size) => {
  const mesh = gridMesh(n, size);
  let seed = 1;
  const noise = () => new Float64Array(mesh.nodes).map(() => (seed = (seed * 48271) % 2147483647));
  const report = await runReport(inTime(madeUpResult(mesh), 200, noise), { name: "p.ocp", source: CONSTANT });
  expect(Buffer.byteLength(report)).toBeLessThan(10_000_000);
  expect(report).toMatch(/The slider has \d+ of the 201 instants/);
  expect(report).toMatch(/data-times="\[0,[\d,]+,200\]"/);
});
