// The playground, served as its command serves it, in real Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test, type TestContext } from "node:test";

import type { BrowserContextOptions, Page } from "playwright-core";
import { Job } from "sandtree";
import { createServer } from "vite";

import { visit } from "./browser.js";
import { PACKAGE, program } from "./support.js";

const server = await (
  await createServer({ root: `${PACKAGE}/playground`, logLevel: "error", server: { port: 0 } })
).listen();
after(() => server.close());

const shows = (page: Page, selector: string, text: string | RegExp) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor({ state: "attached" });

async function open(context: TestContext, options?: BrowserContextOptions): Promise<Page> {
  const page = await visit(context, server.resolvedUrls?.local[0] ?? "", options);
  await shows(page, "#contents", "Welcome");
  return page;
}

async function drop(page: Page, name: string, bytes: Uint8Array): Promise<void> {
  await page.evaluate(`{
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.fromBase64("${Buffer.from(bytes).toString("base64")}")], ${JSON.stringify(name)}));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }`);
}

async function downloaded(page: Page, button: string): Promise<Job> {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button }).click(),
  ]);
  return Job.create({ bare: true, images: [readFileSync(await download.path())] });
}

test("the example runs, and its output, trace and changes can be seen and downloaded", async (context) => {
  const page = await open(context);
  await page.click("#run");
  await shows(page, "#tree", "survey.log");
  assert.match((await page.textContent("#output")) ?? "", /\/home\/latest +-> orders\/april.csv/);
  assert.match((await page.textContent("#trace")) ?? "", /readlink\("\/home\/latest"/);
  await page.getByRole("tab", { name: "Changes" }).click();
  await page.getByRole("button", { name: "/var/survey.log" }).click();
  await shows(page, "#contents", "run 1: 4 files, 0 failures");
  assert.deepEqual((await downloaded(page, "Download 2 changes")).fs.readdirSync("/"), ["var"]);
  assert.deepEqual((await downloaded(page, "Download tree")).fs.readdirSync("/"), [
    "QDLS",
    "dev",
    "home",
    "tmp",
    "var",
  ]);
});

test("IBM i with two threads shows ENOTSAFE, to the five calls and to the program", async (context) => {
  const page = await open(context);
  await page.fill("#call-path", "/QDLS/MEMO.TXT");
  assert.equal(await page.textContent("#readv"), '"Ship the" " hinges first.\\n"');
  assert.equal(await page.textContent("#readlink"), "EINVAL (28) Invalid argument");
  await page.selectOption("#profile", "ibm-i");
  await page.selectOption("#threads", "2");
  await shows(page, "#readv", "ENOTSAFE (3524)");
  await page.click("#run");
  await shows(page, "#status", "Exit status 1");
  await shows(page, "#output .bad", "lstat /QDLS: ENOTSAFE");
});

test("a program that never ends can be stopped, and another run follows", async (context) => {
  const page = await open(context);
  await drop(page, "tool.wasm", program("fixtures/tool"));
  await shows(page, "#program-name", "tool.wasm");
  for (const [steps, output] of [
    ["put /lost x say started spin", "started"],
    ["shout", "the rest is not shown"],
  ] as const) {
    await page.fill("#args", steps);
    await page.click("#run");
    await shows(page, "#output", output);
    await page.click("#stop");
    await shows(page, "#status", "Stopped");
  }
  await page.fill("#args", "ls /");
  await page.click("#run");
  await shows(page, "#status", "Exit status 0");
  assert.doesNotMatch((await page.textContent("#output")) ?? "", /lost/);
});

test("names, contents and output are text, never markup", async (context) => {
  const markup = "<img src=x onerror=alert(1)>";
  const job = await Job.create({ bare: true });
  job.fs.writeFileSync(markup, markup);
  const page = await open(context);
  await drop(page, "hostile.tar", job.save());
  await page.getByRole("treeitem", { name: markup }).click();
  await shows(page, "#contents", markup);
  await page.fill("#args", "/");
  await page.click("#run");
  await shows(page, "#output", markup);
  await shows(page, "#status", "Exit status");
  await drop(page, `${markup}.zip`, Uint8Array.of(1));
  await shows(page, "#problem", `cannot load ${markup}.zip`);
  assert.equal(await page.locator("img").count(), 1);
});

test("it works by keyboard alone, on a narrow screen", async (context) => {
  const page = await open(context, { viewport: { width: 340, height: 700 } });
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (selector: string) => {
    for (let presses = 0; presses < 40 && (await page.locator(`${selector}:focus`).count()) === 0; presses++)
      await press("Tab");
  };
  const bottomOf = (selector: string) => page.locator(selector).evaluate((part) => part.getBoundingClientRect().bottom);
  assert.ok((await bottomOf("#tree [aria-selected=true]")) <= (await bottomOf("#tree")) + 1);
  await tabTo("[role=treeitem]");
  await press("ArrowUp");
  await shows(page, "#readlink", '"orders/april.csv", length 16');
  await press("ArrowLeft", "ArrowLeft");
  assert.equal(await page.getByRole("treeitem", { name: "home" }).getAttribute("aria-expanded"), "false");
  await tabTo("#args");
  await press("Enter");
  await shows(page, "#status", "Exit status 0");
  await tabTo("[role=tab]");
  await press("ArrowRight");
  assert.ok(await page.isVisible("#trace"));
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 340);
});
