// Real Chromium, for pages on the loopback address.

import { execFileSync } from "node:child_process";
import type { TestContext } from "node:test";

import { chromium, type BrowserContextOptions, type Page } from "playwright-core";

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
