// Takes the picture of the playground that the docs show: `screenshot.ts FILE [WIDTH] [light|dark]`.

import { createServer } from "vite";

import { launch } from "../test/browser.js";

const [path = "../docs/playground.png", width = "1360", scheme] = process.argv.slice(2);
const server = await (await createServer({ root: "playground", server: { port: 0 } })).listen();
const browser = await launch();
try {
  const page = await browser.newPage({
    viewport: { width: Number(width), height: 800 },
    colorScheme: scheme === "dark" ? "dark" : "light",
  });
  await page.goto(server.resolvedUrls?.local[0] ?? "");
  await page.getByText("Welcome to sandtree").waitFor();
  await page.locator("#screen").click();
  for (const line of ["echo nut,90,0.05 >> orders/april.csv", "cat latest", "echo Buy hinges > todo"]) {
    await page
      .locator(".xterm-rows")
      .filter({ hasText: /\$\s*$/ })
      .waitFor();
    await page.keyboard.type(`${line}\n`);
  }
  await page.getByRole("treeitem", { name: "todo" }).waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path, fullPage: true });
} finally {
  await Promise.all([browser.close(), server.close()]);
}
