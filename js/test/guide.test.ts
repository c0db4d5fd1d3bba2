// The examples of docs/javascript-workers.md, compiled strictly and run.

import assert from "node:assert/strict";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { COMMAND, PACKAGE, PROGRAMS, scratch, sh } from "./support.js";

const guide = readFileSync(`${PACKAGE}/../docs/javascript-workers.md`, "utf8");
const blocks = (language: string) =>
  [...guide.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, code]) => code);

const GIVEN = `import { readFileSync } from "node:fs";
  const python = readFileSync("${PROGRAMS}/real/python.wasm");
  const lines = ["open('/notes.txt', 'w').write('kept')\\n"];
  const terminal = { readLine: async () => lines.shift(), write: (bytes: Uint8Array) => process.stdout.write(bytes) };`;

test("the guide's examples compile and run", () => {
  const project = scratch();
  sh(project, "mkdir node_modules project; touch project/main.c; tar -cf data.tar project");
  symlinkSync(PACKAGE, `${project}/node_modules/sandtree`);
  blocks("ts").forEach((code = "", index) => writeFileSync(`${project}/${index}.mts`, GIVEN + code));
  const types = `--types node --typeRoots '${PACKAGE}/node_modules/@types'`;
  sh(project, `'${PACKAGE}/node_modules/.bin/tsc' --strict --target es2022 --module nodenext ${types} *.mts >&2`);
  const output = sh(project, "for example in *.mjs 2.mjs; do node $example; done").toString();
  assert.match(output, /4\n(>>> )?0 kept\n\[ 'main.c' \] hello\none more run\n\none more run\none more run\n\n$/);

  const command = blocks("sh")[0]?.replace("tool.wasm", `'${PROGRAMS}/fixtures/tool.wasm' cat /log`) ?? "";
  assert.equal(sh(project, command.replace("sandtree", `'${COMMAND}'`)).toString(), "one more run\n".repeat(2));
});
