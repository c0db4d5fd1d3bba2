// Real Chromium, for pages on the loopback address.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import type { TestContext } from "node:test";

import { chromium, type BrowserContextOptions, type Page } from "playwright-core";

import { PACKAGE, PROGRAMS, scratch } from "./support.js";

/** `CHROMIUM` names another browser than the `chromium` on the PATH. */
export function launch() {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens a page, whose uncaught errors fail the test. */
export async function visit(context: TestContext, url: string, options: BrowserContextOptions = {}): Promise<Page> {
  const browser = await launch();
  const errors: Error[] = [];
  context.after(async () => {
    await browser.close();
    if (errors[0]) throw errors[0];
  });
  const page = await browser.newPage(options);
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(url);
  return page;
}

/** Serves files as they are, with no type for WebAssembly. `/` is an empty page. */
export async function serve(context: TestContext, root: string, headers: Record<string, string> = {}): Promise<string> {
  const types: Record<string, string> = { "": "text/html", ".html": "text/html", ".js": "text/javascript" };
  const server = createServer(({ url = "" }, response) => {
    if (!existsSync(root + url)) return void response.writeHead(404).end();
    response.writeHead(200, { ...headers, "Content-Type": types[extname(url)] ?? "application/octet-stream" });
    response.end(url === "/" ? "<!doctype html>" : readFileSync(root + url));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** The headers that give a page shared memory. */
export const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** Opens an empty page, which has the package in `/dist` and the test programs in `/programs`. */
export async function visitPackage(context: TestContext, headers?: Record<string, string>): Promise<Page> {
  const root = scratch();
  symlinkSync(`${PACKAGE}/dist`, `${root}/dist`);
  symlinkSync(PROGRAMS, `${root}/programs`);
  return visit(context, await serve(context, root, headers));
}

/** Runs the body of an async function in such a page, with an entry point's exports and `tool` at hand. */
export const inPage = (page: Page, entry: "index" | "worker", body: string) =>
  page.evaluate(`(async () => {
    const { Image, Job } = await import("/dist/${entry}.js");
    const program = async (name) => (await fetch("/programs/" + name + ".wasm")).arrayBuffer();
    const text = (bytes) => new TextDecoder().decode(bytes);
    const tool = async (job, steps, options) =>
      job.run(await program("fixtures/tool"), { args: ["tool", ...steps.split(" ")], ...options });
    const opfs = await navigator.storage.getDirectory();
    ${body}
  })()`);
