// The playground, served as its command serves it, in real Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test, type TestContext } from "node:test";

import type { BrowserContextOptions, Page } from "playwright-core";
import { Job } from "sandtree";
import { createServer } from "vite";

import { visit } from "./browser.js";
import { PACKAGE, PROGRAMS, scratch, sh } from "./support.js";

const server = await (
  await createServer({ root: `${PACKAGE}/playground`, logLevel: "error", server: { port: 0 } })
).listen();
after(() => server.close());

const SCREEN = ".xterm-rows";

const shows = (page: Page, selector: string, text: string | RegExp) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor({ state: "attached" });

async function open(context: TestContext, options?: BrowserContextOptions): Promise<Page> {
  const page = await visit(context, server.resolvedUrls?.local[0] ?? "", options);
  await shows(page, "#contents", "Welcome");
  await shows(page, SCREEN, "/home $");
  return page;
}

/** Drags files and folders of the disk onto the page. */
async function drop(page: Page, ...files: string[]): Promise<void> {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 100,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
}

async function run(page: Page, name: string, args?: string): Promise<void> {
  await page.selectOption("#program-name", name);
  if (args !== undefined) await page.fill("#args", args);
  await page.click("#run");
}

async function type(page: Page, ...lines: string[]): Promise<void> {
  await page.locator("#screen textarea").focus();
  for (const line of lines) await page.keyboard.type(`${line}\n`);
}

async function downloaded(page: Page, button: string): Promise<Job> {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button, exact: true }).click(),
  ]);
  return Job.create({ bare: true, images: [readFileSync(await download.path())] });
}

test("at CPython's prompt a file is written and a loop times out; after a reload the file is there", async (context) => {
  const page = await open(context);
  await drop(page, `${PROGRAMS}/real/python.wasm`);
  await shows(page, "#viewer-title", "/bin/python.wasm");
  await page.fill("#timeout", "15");
  await run(page, "python.wasm", "-q");
  await shows(page, SCREEN, ">>>");
  await type(page, "open('/home/note', 'w').write('the answer is %d' % (6 * 7))", "while True: pass", "");
  await shows(page, "#tree", "note");

  // The page answers while the loop runs.
  await page.getByRole("treeitem", { name: "note" }).click();
  await shows(page, "#contents", "the answer is 42");
  assert.equal(await page.textContent("#status"), "Running");
  await shows(page, "#status", /Exit status 124 .*by force/);
  await shows(page, "#saved", "Saved");

  await page.reload();
  await shows(page, SCREEN, "/home $");
  await page.fill("#timeout", "");
  await run(page, "python.wasm", "-q");
  await shows(page, SCREEN, ">>>");
  await type(page, "open('/home/note').read()");
  await shows(page, SCREEN, "'the answer is 42'");
});

test("a dropped folder can be edited, shows a diff, and lasts until a reset", async (context) => {
  const [page, folder] = [await open(context), scratch()];
  sh(folder, "mkdir -p project/src; seq 9 >project/src/numbers; echo gone >project/old");
  await drop(page, `${folder}/project`);
  await shows(page, "#contents", /old\s+src/);
  await type(page, "echo ten >> /project/src/numbers", "rm /project/old");
  await shows(page, "#changes-count", "2");
  assert.deepEqual(await page.locator(".diff div").allTextContents(), [
    ...["@@ -1,1 +0,0 @@", "-gone"],
    ...["@@ -7,3 +7,4 @@", " 7", " 8", " 9", "+ten"],
  ]);
  await page.reload();
  await shows(page, SCREEN, "/home $");
  await type(page, "cat /project/src/numbers");
  await shows(page, SCREEN, /9\s*ten/);
  page.once("dialog", (dialog) => void dialog.accept());
  await page.click("#reset");
  await page.getByRole("treeitem", { name: "project" }).waitFor({ state: "detached" });
});

test("a run's output, trace and changes can be seen and downloaded", async (context) => {
  const page = await open(context);
  await run(page, "survey.wasm");
  await shows(page, "#tree", "survey.log");
  await shows(page, SCREEN, /\/home\/latest\s+->\sorders\/april.csv/);
  await shows(page, "#trace", 'readlink("/home/latest"');
  await page.getByRole("button", { name: "/var/survey.log" }).click();
  await shows(page, "#contents", "run 1: 4 files, 0 failures");
  assert.deepEqual((await downloaded(page, "Download 2 changes")).fs.readdirSync("/"), ["var"]);
  assert.deepEqual((await downloaded(page, "Download")).fs.readdirSync("/"), [
    "QDLS",
    "bin",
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
  await run(page, "survey.wasm");
  await shows(page, "#status", "Exit status 1");
  await shows(page, SCREEN, "lstat /QDLS: ENOTSAFE");
});

test("a program that spins or floods can be stopped, and keeps what it wrote", async (context) => {
  const page = await open(context);
  await type(page, "echo kept > /made", "spin");
  await shows(page, "#tree", "made");
  await page.keyboard.press("Control+c");
  await shows(page, "#status", "Stopped");
  await drop(page, `${PROGRAMS}/fixtures/tool.wasm`);
  await shows(page, "#viewer-title", "/bin/tool.wasm");
  await run(page, "tool.wasm", "shout");
  await shows(page, SCREEN, /(more\s*){9}/);
  await page.click("#stop");
  await shows(page, "#status", "Stopped");
  await run(page, "tool.wasm", "cat /made");
  await shows(page, SCREEN, "kept");
});

test("names, contents and output are text, never markup", async (context) => {
  const [markup, folder] = ["<img src=x onerror=alert(1)>", scratch()];
  sh(folder, `echo '${markup}' | tee '${markup}' >'${markup}.zip'; tar -cf hostile.tar '${markup}'`);
  const page = await open(context);
  await drop(page, `${folder}/hostile.tar`);
  await page.getByRole("treeitem", { name: markup }).click();
  await shows(page, "#contents", markup);
  await type(page, `echo ${markup} > copy`);
  await shows(page, ".diff", markup);
  await drop(page, `${folder}/${markup}.zip`);
  await shows(page, "#problem", `cannot load ${markup}.zip`);
  assert.equal(await page.locator("img").count(), 1);
});

test("it works by keyboard alone, on a narrow screen", async (context) => {
  const page = await open(context, { viewport: { width: 340, height: 700 } });
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (selector: string) => {
    for (let presses = 0; presses < 60 && (await page.locator(`${selector}:focus`).count()) === 0; presses++)
      await press("Tab");
  };
  const bottomOf = (selector: string) => page.locator(selector).evaluate((part) => part.getBoundingClientRect().bottom);
  assert.ok((await bottomOf("#tree [aria-selected=true]")) <= (await bottomOf("#tree")) + 1);
  await tabTo("[role=treeitem]");
  await press("ArrowUp");
  await shows(page, "#readlink", '"orders/april.csv", length 16');
  await press("ArrowLeft", "ArrowLeft");
  assert.equal(await page.getByRole("treeitem", { name: "home" }).getAttribute("aria-expanded"), "false");
  await tabTo("#screen textarea");
  await press(..."cat latesx".split(""), "Backspace", "t", "Enter");
  await shows(page, SCREEN, /cat\slatest\s*item,count/);
  await press("Control+d");
  await shows(page, "#status", "Exit status 0");
  await press("Tab", "ArrowRight");
  assert.ok(await page.isVisible("#trace"));
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 340);
});
