// A Worker with one Durable Object for each sandbox.
//
//   POST   /SANDBOX/run?arg=…    runs the program, with the body as its input
//   PUT    /SANDBOX/files/PATH   writes a file
//   GET    /SANDBOX/files/PATH   reads one
//   GET    /SANDBOX/archive      the whole tree, as a tar file

import { ErrnoError, Job, type StorePlace } from "sandtree";

// workerd compiles WebAssembly only when it loads a Worker, so programs come with it.
import survey from "../survey/survey.wasm";

interface Bindings {
  SANDBOXES: { idFromName(name: string): unknown; get(id: unknown): { fetch(request: Request): Promise<Response> } };
}

interface State {
  storage: StorePlace & { sql: { databaseSize: number } };
  blockConcurrencyWhile<T>(work: () => Promise<T>): Promise<T>;
}

/** What one request may add. */
const LIMITS = { maxBytes: 8 << 20, maxInodes: 10_000, maxOutput: 1 << 20 };
/** What a sandbox may hold. Its layers are read into memory, of which a Worker has 128 MB. */
const SANDBOX_BYTES = 24 << 20;
const STATUS_BY_CODE: Record<string, number> = { ENOENT: 404, ENOSPC: 507 };

const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const refuse = (status: number, error: string) => Response.json({ error }, { status });

/** Tries the write first: the status of a directory that several layers have costs a listing of it. */
function put({ fs }: Job, path: string, bytes: Uint8Array): void {
  try {
    fs.writeFileSync(path, bytes);
  } catch (error) {
    if (!(error instanceof ErrnoError && error.code === "ENOENT")) throw error;
    fs.mkdirSync(path.replace(/[^/]*$/, ""), { recursive: true });
    fs.writeFileSync(path, bytes);
  }
}

async function perform(job: Job, method: string, url: URL, body: ArrayBuffer): Promise<Response> {
  const [, , action, ...names] = url.pathname.split("/");
  const path = decodeURIComponent(`/${names.join("/")}`);
  switch (`${method} ${action ?? ""}`) {
    case "POST run": {
      const args = ["survey", ...url.searchParams.getAll("arg")];
      const { status, stdout, stderr } = await job.run(survey, { args, stdin: body });
      const changes = job.changes().map(({ kind, path }) => ({ kind, path }));
      return Response.json({ status, stdout: text(stdout), stderr: text(stderr), changes });
    }
    case "PUT files":
      put(job, path, new Uint8Array(body));
      return new Response(null, { status: 204 });
    case "GET files":
      if (!job.fs.statSync(path).isFile()) return refuse(400, `${path} is not a regular file`);
      return new Response(job.fs.readFileSync(path), { headers: { "Content-Type": "application/octet-stream" } });
    case "GET archive":
      return new Response(job.save(), { headers: { "Content-Type": "application/x-tar" } });
    default:
      return refuse(404, "use POST /SANDBOX/run, GET or PUT /SANDBOX/files/PATH, or GET /SANDBOX/archive");
  }
}

/** Each request gets a new job over the sandbox's storage, and persists it if it succeeds. */
export class Sandbox {
  constructor(private readonly state: State) {}

  /** What the next request may add. Deleted files take up room until the store is compacted. */
  async #room(): Promise<number> {
    const store = this.state.storage;
    const left = () => Math.min(Math.max(SANDBOX_BYTES - store.sql.databaseSize, 0), LIMITS.maxBytes);
    if (left() < LIMITS.maxBytes) await (await Job.create({ store })).persist({ compact: true });
    return left();
  }

  async fetch(request: Request): Promise<Response> {
    const body = await request.arrayBuffer();
    // One request at a time, so that each sees the last one's changes.
    return this.state.blockConcurrencyWhile(async () => {
      try {
        const job = await Job.create({ ...LIMITS, maxBytes: await this.#room(), store: this.state.storage });
        const response = await perform(job, request.method, new URL(request.url), body);
        await job.persist();
        return response;
      } catch (error) {
        if (error instanceof ErrnoError) return refuse(STATUS_BY_CODE[error.code] ?? 400, error.message);
        if (error instanceof TypeError || error instanceof URIError) return refuse(400, error.message);
        throw error;
      }
    });
  }
}

export default {
  fetch(request: Request, { SANDBOXES }: Bindings): Promise<Response> {
    const [, name = ""] = new URL(request.url).pathname.split("/");
    return SANDBOXES.get(SANDBOXES.idFromName(name)).fetch(request);
  },
};
