// What the page opens with.

import { Job } from "sandtree";

import surveyUrl from "../examples/survey/survey.wasm?url";

const WELCOME = `Welcome to sandtree.

This tree lives in a WebAssembly component, in this page.

1. Press Run. The program lists the tree and writes a log. See its trace, and what it changed.

2. Choose a file or a link, and see what the five calls answer.

3. Choose IBM i and 2 threads, and run it again: /QDLS is not thread-safe, so it answers ENOTSAFE.

4. Drop in an archive or a WASI program of your own.
`;

const FILES = {
  "/home/welcome.txt": WELCOME,
  "/home/orders/march.csv": "item,count,price\nbolt,400,0.12\nhinge,25,3.40\n",
  "/home/orders/april.csv": "item,count,price\nbracket,60,1.85\nbolt,150,0.12\n",
  "/QDLS/MEMO.TXT": "Ship the hinges first.\n",
};

export async function loadExample() {
  const [job, response] = await Promise.all([Job.create({ bare: true }), fetch(surveyUrl)]);
  for (const [path, text] of Object.entries(FILES)) {
    job.fs.mkdirSync(path.replace(/[^/]*$/, ""), { recursive: true });
    job.fs.writeFileSync(path, text);
  }
  job.fs.symlinkSync("orders/april.csv", "/home/latest");
  return {
    layer: job.saveChanges(),
    program: { name: "survey.wasm", bytes: new Uint8Array(await response.arrayBuffer()) },
    args: "/home /QDLS",
    opened: Object.keys(FILES),
    selected: "/home/welcome.txt",
  };
}
