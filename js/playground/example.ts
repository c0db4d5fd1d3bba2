// What the page opens with.

import { Image, Job } from "sandtree";

import shellUrl from "../examples/shell/shell.wasm?url";
import surveyUrl from "../examples/survey/survey.wasm?url";

export const PROGRAMS = "/bin";
export const SHELL = "shell.wasm";
export const ARGUMENTS: Record<string, string> = { [SHELL]: "/home", "survey.wasm": "/home /QDLS" };
export const WELCOME_PATH = "/home/welcome.txt";

const WELCOME = `Welcome to sandtree.

1. Type in the terminal, as in
   echo nut,90,0.05 >> orders/april.csv
   and see the diff below it.

2. Reload the page. Your files are still here.

3. Drop in a folder, or a program such as CPython.

4. Choose a file, and see the five calls answer.

5. Choose IBM i and 2 threads, and run survey.wasm: /QDLS is not thread-safe, so it answers ENOTSAFE.
`;

const FILES = {
  [WELCOME_PATH]: WELCOME,
  "/home/orders/march.csv": "item,count,price\nbolt,400,0.12\nhinge,25,3.40\n",
  "/home/orders/april.csv": "item,count,price\nbracket,60,1.85\nbolt,150,0.12\n",
  "/QDLS/MEMO.TXT": "Ship the hinges first.\n",
};

export const OPENED = Object.keys(FILES);

export async function loadExample(): Promise<Image> {
  const job = await Job.create({ bare: true });
  const put = (path: string, data: string | Uint8Array) => {
    job.fs.mkdirSync(path.replace(/[^/]*$/, ""), { recursive: true });
    job.fs.writeFileSync(path, data);
  };
  for (const [path, text] of Object.entries(FILES)) put(path, text);
  job.fs.symlinkSync("orders/april.csv", "/home/latest");
  for (const [name, url] of Object.entries({ [SHELL]: shellUrl, "survey.wasm": surveyUrl }))
    put(`${PROGRAMS}/${name}`, new Uint8Array(await (await fetch(url)).arrayBuffer()));
  return Image.load(job.saveChanges());
}
