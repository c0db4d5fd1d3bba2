// What `npm pack` gives, installed in an empty project, in each place where it is to work.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { gzipSync } from "node:zlib";

import esbuild from "esbuild";
import { build, createServer } from "vite";

import { startWorker } from "../examples/edge/workerd.js";
import { serve, visit } from "./browser.js";
import { transpile } from "./jco.js";
import { assemble, PACKAGE, PROGRAMS, scratch, sh } from "./support.js";

const project = scratch();
const write = (name: string, contents: string) => writeFileSync(join(project, name), contents);

write("package.json", '{ "type": "module" }');
const tarball = sh(PACKAGE, `npm pack --silent --ignore-scripts --pack-destination '${project}'`).toString().trim();
sh(project, `npm install --silent --offline --no-audit ./${tarball}`);
for (const name of ["fixtures/tool", "fixtures/turns", "real/python"])
  copyFileSync(`${PROGRAMS}/${name}.wasm`, `${project}/${name.replace(/.*\//, "")}.wasm`);

// What the docs' examples import.
for (const name of ["glob", "isomorphic-git", "@bytecodealliance"])
  symlinkSync(`${PACKAGE}/node_modules/${name}`, `${project}/node_modules/${name}`);
await transpile(`${PROGRAMS}/components/filesystem.wasm`, `${project}/app`);

const archives = ["tar -cz a", "tar -c b | zstd -q", "zip -q - c | cat"].map((command) => [
  ...sh(scratch(), `seq 99 | tee a b c >/dev/null; ${command}`),
]);

/** The same trial runs everywhere: every archive reader, threads that wait and sleep, a save, and an errno. */
write(
  "trial.js",
  `export async function trial({ Job }, turns) {
    const job = await Job.create({ profile: "ibm-i", images: ${JSON.stringify(archives)}.map((bytes) => new Uint8Array(bytes)) });
    const seen = ["/a", "/b", "/c"].map((path) => job.fs.readFileSync(path).length);
    for (const step of ["ring", "fifo"]) seen.push((await job.run(turns, { args: ["turns", step] })).status);
    job.fs.writeFileSync("/home/f", "6869", "hex");
    await new Promise((done) => job.fs.createReadStream("/a").pipe(job.fs.createWriteStream("/d")).on("close", done));
    seen.push((await job.fs.promises.stat("/d")).size);
    const again = await Job.create({ profile: "ibm-i", threads: 2, images: [job.saveChanges()] });
    try { again.calls.lstat("/QDLS"); } catch (error) { seen.push(error.code); }
    return [...seen, again.fs.readFileSync("/home/f", "utf8")].join(" ");
  }`,
);
const EXPECTED = "288 288 288 0 0 288 ENOTSAFE hi";

const pageFor = (specifier: string, worker: string) => `<!doctype html><body><script type="module">
  import * as sandtree from "${specifier}";
  import * as worker from "${worker}";
  import { trial } from "./trial.js";
  const turns = await (await fetch(new URL("./turns.wasm", import.meta.url))).arrayBuffer();
  const job = await worker.Job.create({ store: await navigator.storage.getDirectory() });
  if ((await job.run(turns, { args: ["turns", "fifo"] })).status !== 0) throw new Error("the Worker's run failed");
  await job.persist();
  const value = await trial(sandtree, turns).catch(String);
  document.body.append(Object.assign(document.createElement("output"), { value }));
</script>`;
write("index.html", pageFor("sandtree", "sandtree/worker"));
write("plain.html", pageFor("./node_modules/sandtree/dist/index.js", "./node_modules/sandtree/dist/worker.js"));

async function passesTrial(context: TestContext, url: string) {
  const page = await visit(context, url);
  assert.equal(await page.textContent("output"), EXPECTED);
  assert.equal(await page.evaluate("crossOriginIsolated"), false);
  return page;
}

test("the packed package is under 280 KB, its archive reader under 200 KB more, and its Worker under 65 KB", () => {
  const reader = gzipSync(readFileSync(`${PACKAGE}/dist/archive.wasm`)).length;
  const worker = sh(`${PACKAGE}/dist`, "grep -rl 'wants input' --include '*.js' . | xargs cat | gzip").length;
  // Node has both modules again, as scripts.
  const copies = sh(`${PACKAGE}/dist`, "cat chunks/*.wasm-*.js | gzip").length;
  const rest = readFileSync(join(project, tarball)).length - reader - copies - worker;
  assert.ok(
    reader < 200_000 && copies < 330_000 && worker < 65_000 && rest < 280_000,
    `${reader}, ${copies}, ${worker} and ${rest} bytes`,
  );
});

test("a page that only makes a job loads under 219 KB, gzipped", async (context) => {
  write("empty.html", "<!doctype html>");
  const page = await visit(context, `${await serve(context, project)}/empty.html`);
  const loaded: string[] = [];
  page.on("request", (request) => loaded.push(new URL(request.url()).pathname));
  await page.evaluate(`import("./node_modules/sandtree/dist/index.js").then(({ Job }) => Job.create()).then(() => 0)`);
  const sizes = loaded
    .filter((path) => path.includes("sandtree"))
    .map((path) => gzipSync(readFileSync(project + path)));
  const total = Buffer.concat(sizes).length;
  assert.ok(sizes.length > 1 && total < 219_000, `${loaded.join()} are ${total} bytes`);
});

test("it works in Node", () => {
  write(
    "main.js",
    `import { readFileSync } from "node:fs"; import * as sandtree from "sandtree"; import { trial } from "./trial.js";
    process.stdout.write(await trial(sandtree, readFileSync("turns.wasm")));`,
  );
  assert.equal(sh(project, "node main.js").toString(), EXPECTED);
});

for (const format of ["esm", "cjs"] as const) {
  test(`it works from one file that esbuild made for Node, as ${format}`, async () => {
    write(
      "bundled.js",
      `import { readFileSync } from "node:fs"; import * as sandtree from "sandtree"; import { trial } from "./trial.js";
      import { Job } from "sandtree/worker";
      const inWorker = Job.create({ store: process.argv[1] + ".store" }).then((job) => job.persist());
      inWorker.then(() => trial(sandtree, readFileSync(process.argv[2]))).then((seen) => process.stdout.write(seen));`,
    );
    const outfile = `${scratch()}/one.${format === "esm" ? "mjs" : "cjs"}`;
    const entryPoints = [`${project}/bundled.js`];
    assert.deepEqual(
      (await esbuild.build({ entryPoints, bundle: true, platform: "node", format, outfile })).warnings,
      [],
    );
    assert.equal(sh("/", `node '${outfile}' '${project}/turns.wasm'`).toString(), EXPECTED);
  });
}

test("the manifest that an install from git uses describes the same package", () => {
  const [root, own] = ["../package.json", "package.json"].map((path) => {
    const manifest = JSON.parse(readFileSync(`${PACKAGE}/${path}`, "utf8")) as object;
    return { ...manifest, keywords: null, scripts: null, prettier: null, devDependencies: null };
  });
  assert.deepEqual(root, own);
});

test("the example in its README runs", () => {
  const [, example = ""] = /```js\n(.*?)```/s.exec(readFileSync(`${PACKAGE}/README.md`, "utf8")) ?? [];
  write(
    "readme.js",
    `import { readFileSync, writeFileSync } from "node:fs";
    const wasiProgramBytes = readFileSync("tool.wasm");
    ${example.replace('"prog"', '"prog", "cat"')}
    writeFileSync("layer.tar", layer);
    console.log(status, new TextDecoder().decode(stdout));`,
  );
  assert.equal(sh(project, "node readme.js; tar -xOf layer.tar tmp/in.txt").toString(), "0 text\ntext");
});

const docs = readFileSync(`${PACKAGE}/../docs/javascript.md`, "utf8");
const blocks = (fence: RegExp) => [...docs.matchAll(fence)].map(([, code]) => code);
const examples = blocks(/```ts\n(.*?)```/gs);

test("the docs' examples run", async () => {
  const exitsWith7 = await assemble(`(module
    (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
    (memory (export "memory") 1)
    (func (export "_start") (call $exit (i32.const 7))))`);
  write(
    "examples.mts",
    `const program = new Uint8Array([${exitsWith7.join()}]);
    const archive = new Blob([new Uint8Array(${JSON.stringify(archives[0])})]);
    ${blocks(/```[jt]s\n(.*?)```/gs).join("\n")}
    console.log(status, exitStatus, calls.readlink("/home/link", 4).text, second.fs.readFileSync("/a").length, found.join());`,
  );
  assert.match(
    sh(project, `'${PACKAGE}/node_modules/.bin/tsx' examples.mts`).toString(),
    /^sockets_are_denied$.*^7 7 \/dev 288 \/in\/a.txt$/ms,
  );
});

test("its types hold in a strict project, with Node's types and without, and the docs' examples compile", () => {
  assert.ok(examples.length > 3);
  write(
    "typed.ts",
    `declare const program: Uint8Array<ArrayBuffer>, archive: Blob;
    ${examples.join("\n")}
    const { instantiate } = await import("./app/app.js");
    await instantiate(() => WebAssembly.compile(program), job.componentImports());
    for await (const chunk of job.fs.createReadStream("/f")) await job.fs.promises.writeFile("/g", chunk);
    const contents: string = job.fs.readFileSync("/f", "utf8");
    // @ts-expect-error There is no such profile.
    await Job.create({ profile: contents });`,
  );
  const compile = `'${PACKAGE}/node_modules/.bin/tsc' --strict --noEmit --target es2022 typed.ts >&2`;
  sh(project, `${compile} --module preserve`);
  sh(project, `${compile} --module nodenext --types node --typeRoots '${PACKAGE}/node_modules/@types'`);
});

test("it works from a plain script, and CPython runs in the page", async (context) => {
  const page = await passesTrial(context, `${await serve(context, project)}/plain.html`);
  const printed = await page.evaluate(`(async () => {
    const { Job } = await import("./node_modules/sandtree/dist/index.js");
    const job = await Job.create();
    job.fs.writeFileSync("/main.py", "import os, time; os.link('/main.py', '/again'); time.sleep(0.01); print(input(), os.stat('/again').st_nlink)");
    const { stdout, stderr } = await job.run(await (await fetch("python.wasm")).arrayBuffer(), { args: ["python", "/main.py"], stdin: "links:" });
    return new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  })()`);
  assert.equal(printed, "links: 2\n");
});

test("a page loads the archive reader when it first opens an archive, and only then", async (context) => {
  write("empty.html", "<!doctype html>");
  const page = await visit(context, `${await serve(context, project)}/empty.html`);
  const counts = await page.evaluate(`(async () => {
    const [fetched, original] = [[], fetch];
    globalThis.fetch = (url) => (fetched.push(String(url)), original(url));
    const count = () => fetched.filter((url) => url.endsWith("archive.wasm")).length;
    const { Job } = await import("./node_modules/sandtree/dist/index.js");
    const saved = (await Job.create()).save();
    const before = count();
    await Job.create({ images: [saved, saved] });
    return [before, count()];
  })()`);
  assert.deepEqual(counts, [0, 1]);
});

test("in a page, job.wasi logs a line at a time, and an endless line in parts", async (context) => {
  const page = await visit(context, `${await serve(context, project)}/plain.html`);
  const lengths = await page.evaluate(`(async () => {
    const { Job } = await import("./node_modules/sandtree/dist/index.js");
    const lengths = [];
    console.log = (_, line) => lengths.push(line.length);
    const wasi = (await Job.create()).wasi({ args: ["tool", "echo"], stdin: "one\\n\\n" + "x".repeat(100_000) });
    wasi.start((await WebAssembly.instantiate(await (await fetch("tool.wasm")).arrayBuffer(), wasi.getImportObject())).instance);
    return lengths;
  })()`);
  assert.deepEqual(lengths, [3, 0, 69_627, 30_373]);
});

test("it works through Vite's development server", async (context) => {
  const server = await createServer({ root: project, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
  context.after(() => server.close());
  await passesTrial(context, (await server.listen()).resolvedUrls?.local[0] ?? "");
});

test("it works through Vite's build", async (context) => {
  await build({ root: project, logLevel: "error" });
  await passesTrial(context, `${await serve(context, `${project}/dist`)}/index.html`);
});

test("it works in workerd", async (context) => {
  write(
    "worker.js",
    `import * as sandtree from "sandtree"; import turns from "./turns.wasm"; import { trial } from "./trial.js";
    export default { fetch: async () => new Response(await trial(sandtree, turns)) };`,
  );
  const { url, stop } = await startWorker(`${project}/worker.js`);
  context.after(stop);
  assert.equal(await (await fetch(url)).text(), EXPECTED);
});
