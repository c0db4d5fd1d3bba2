import { concat, toBytes, toText } from "./bytes.js";
import { Calls } from "./calls.js";
import { Component } from "./component/component.js";
import type { Scope } from "./bindings/generated/types.js";
import { createFileSystem, type FileSystem } from "./fs/index.js";
import { Image } from "./image/image.js";
import { JOB_OPTIONS, LIMIT_OPTIONS } from "./options.js";
import type { JobOptions, LimitOptions, Limits, TraceEvent } from "./options.js";
import { componentImports, type ComponentImports, type ComponentOptions } from "./preview2/imports.js";
import type { ProgramSource } from "./run/module.js";
import { run, type RunOptions, type RunResult, type Surroundings } from "./run/run.js";
import type { StorePlace } from "./store/shelf.js";
import type { PersistOptions } from "./store/store.js";
import type { Output } from "./wasi/streams.js";
import { encodeEnv } from "./run/strings.js";
import { requireFunction, requireKnown, requireObject } from "./values.js";
import { toClock, toCount, toFault, toLocale, toSize, toTimeout, toUser, type Fault, type User } from "./values.js";
import { Wasi, type WasiOptions } from "./run/wasi.js";

/** How a path differs from the tree that the job started with. */
export interface Change {
  kind: "added" | "modified" | "deleted";
  path: string;
  /** The path exactly, for a name that is not UTF-8. */
  bytes: Uint8Array;
}

/** What a job holds, counted as its limits are. */
export interface Usage {
  bytes: number;
  inodes: number;
  open: number;
  threads: number;
}

const toPath = (path: string) => toBytes(path, "a path");

const CCSID_MAX = 0xffff;

/** Checks the options that no setter does, so that one which only a run uses is refused now too. */
function checkOptions(options: JobOptions): void {
  requireKnown(options, JOB_OPTIONS);
  for (const name of ["images", "readOnly", "faults"] as const) {
    if (!Array.isArray(options[name] ?? [])) throw new TypeError(`${name} must be an array`);
  }
  if (typeof (options.bare ?? false) !== "boolean") throw new TypeError("bare must be true or false");
  requireObject(options.mounts ?? {}, 'mounts, as in { "/docs": "qdls" },');
  encodeEnv(options.env);
  toTimeout(options.timeout);
  for (const name of ["maxMemory", "maxOutput"] as const) toSize(options[name], name);
  if (options.spill)
    for (const name of ["read", "write"]) requireFunction(Reflect.get(options.spill, name), `spill.${name}`);
  else if (options.maxResident !== undefined) throw new TypeError("maxResident needs a spill, to take the rest");
}

const isPlaced = (layer: unknown): layer is { image: unknown } => "image" in Object(layer);

function loadLayers(layers: NonNullable<JobOptions["images"]>): Promise<{ image: Image; at: string }[]> {
  return Promise.all(
    layers.map(async (layer) => {
      const { image, at = "/" } = isPlaced(layer) ? layer : { image: layer };
      return { image: image instanceof Image ? image : await Image.load(image), at };
    }),
  );
}

const openStore = async (place: StorePlace) => (await import("./store/store.js")).Store.open(place);

/** One sandbox: a private tree, with its descriptors, user, limits and threads. */
export class Job {
  /** The tree, through node:fs's functions. These pass permission checks, and meet no fault. */
  readonly fs: FileSystem;
  /** The calls that a program makes, with its user, descriptors, CCSID, faults and ENOTSAFE. */
  readonly calls: Calls;
  readonly #component: Component;
  readonly #options: JobOptions;
  #persist: Job["persist"] | undefined;

  private constructor(component: Component, options: JobOptions) {
    this.#component = component;
    this.#options = { ...options };
    this.fs = createFileSystem(component);
    this.calls = new Calls(component);
  }

  static async create(options: JobOptions = {}): Promise<Job> {
    checkOptions(options);
    const [component, images, store, earlier] = await Promise.all([
      Component.instantiate(),
      loadLayers(options.images ?? []),
      options.store === undefined ? undefined : openStore(options.store),
      loadLayers([options.changes ?? []].flat()),
    ]);
    const layers = [...images, ...(await loadLayers(store?.images ?? [])), ...earlier];
    const { control } = component;
    control.start({
      profile: options.profile ?? "posix",
      bare: options.bare ?? false,
      clock: options.clock === undefined ? undefined : toClock(options.clock),
      hashSeed: crypto.getRandomValues(new BigUint64Array(1))[0] ?? 0n,
    });
    const job = new Job(component, options);
    for (const [path, kind] of Object.entries(options.mounts ?? {})) job.mount(path, kind);
    for (const [index, { image, at }] of layers.entries()) {
      const changes = index >= layers.length - earlier.length;
      for (const source of image.layers)
        control.attach(toPath(at), component.host.images.push(source) - 1, source.root, { ...source.traits, changes });
    }
    for (const path of options.readOnly ?? []) control.protect(toPath(path));
    if (options.cwd !== undefined) job.#options.cwd = toText(control.setCwd(toPath(options.cwd)));
    component.host.storage = options.spill;
    if (options.spill) control.setResident(BigInt(Math.floor(toSize(options.maxResident, "maxResident") ?? 2 ** 30)));
    job.#configure(options);
    const { profile, bare, mounts } = options;
    job.#persist = store?.persister(job, (below, changes) =>
      Job.create({ profile, bare, mounts, images: [...images, ...below], changes }),
    );
    return job;
  }

  #configure({ threads, user, ccsid, defaultCcsid, locale, faults = [], trace, ...rest }: JobOptions): void {
    this.setLimits(Object.fromEntries(LIMIT_OPTIONS.map((name) => [name, rest[name]])));
    if (threads !== undefined) this.setThreads(threads);
    if (user !== undefined) this.setUser(user);
    if (defaultCcsid !== undefined)
      this.#component.control.setDefaultCcsid(toCount(defaultCcsid, "defaultCcsid", CCSID_MAX));
    if (ccsid !== undefined) this.setCcsid(ccsid);
    if (locale !== undefined) this.setLocale(locale);
    if (rest.cachedReaddir) this.#component.control.setCachedReaddir(true);
    for (const fault of faults) this.addFault(fault);
    this.setTrace(trace);
  }

  /** Runs a WASI 0.1 command to its end. Once compiled it runs without a pause, so a page should use `sandtree/worker`. */
  run(program: ProgramSource, options?: RunOptions): Promise<RunResult>;
  /** @internal */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- Users are not shown this one.
  run(program: ProgramSource, options: RunOptions, surroundings: Surroundings): Promise<RunResult>;
  run(program: ProgramSource, options: RunOptions = {}, surroundings?: Surroundings): Promise<RunResult> {
    return run(this.#component, program, options, this.#options, surroundings);
  }

  /** WASI 0.1 for an instance that you make yourself, shaped like node:wasi's `WASI`. */
  wasi(options: WasiOptions = {}): Wasi {
    return new Wasi(this.#component, options, this.#options);
  }

  /** All of WASI 0.2, for the `instantiate` that `jco transpile --instantiation` makes. */
  componentImports(options: ComponentOptions = {}): ComponentImports {
    return componentImports(this.#component, options, this.#options);
  }

  /** What differs from the tree that the job started with, sorted by path. */
  changes(): Change[] {
    return this.#component.control.changes().map(({ kind, path }) => ({ kind, path: toText(path), bytes: path }));
  }

  /** The whole tree as a tar archive: returned, or handed to `output` piece by piece. */
  save(): Uint8Array<ArrayBuffer>;
  save(output: Output): void;
  save(output?: Output): Uint8Array | undefined {
    return this.#save("whole", output);
  }

  /** As `save`, but only the changes, as an OCI layer to lay over the job's images. */
  saveChanges(): Uint8Array<ArrayBuffer>;
  saveChanges(output: Output): void;
  saveChanges(output?: Output): Uint8Array | undefined {
    return this.#save("changes", output);
  }

  /** Writes the job's files to its `store`, all or nothing. Rejects with ESTALE if another job has done so meanwhile. */
  persist(options?: PersistOptions): Promise<void> {
    return this.#persist?.(options) ?? Promise.reject(new TypeError("persist needs the job option `store`"));
  }

  #save(scope: Scope, output: Output | undefined): Uint8Array | undefined {
    if (output) requireFunction(output, "what takes a save");
    const component = this.#component;
    const pieces: Uint8Array[] = [];
    // An exception must not unwind through the component.
    const thrown: unknown[] = [];
    // Refuses a save from within another, before it takes that one's place.
    component.core.require();
    component.host.saving = (bytes) => {
      try {
        if (output) output(bytes);
        else pieces.push(bytes);
      } catch (error) {
        thrown.push(error);
      }
      return thrown.length === 0;
    };
    try {
      component.control.save(scope);
    } catch (error) {
      throw thrown.length > 0 ? thrown[0] : error;
    } finally {
      component.host.saving = undefined;
    }
    return output ? undefined : concat(pieces);
  }

  usage(): Usage {
    const usage = this.#component.control.getUsage();
    return { ...usage, bytes: Number(usage.bytes) };
  }

  limits(): Limits {
    const { bytes, inodes, open, threads } = this.#component.control.getLimits();
    return { maxBytes: Number(bytes), maxInodes: inodes, maxOpen: open, maxThreads: threads };
  }

  /** Changes the limits that are given. What the job already holds stays. */
  setLimits(limits: LimitOptions): void {
    requireKnown(limits, LIMIT_OPTIONS);
    const old = this.limits();
    const bytes = Math.min(toSize(limits.maxBytes, "maxBytes") ?? old.maxBytes, Number.MAX_SAFE_INTEGER);
    this.#component.control.setLimits({
      bytes: BigInt(Math.floor(bytes)),
      inodes: toCount(limits.maxInodes ?? old.maxInodes, "maxInodes"),
      open: toCount(limits.maxOpen ?? old.maxOpen, "maxOpen"),
      threads: toCount(limits.maxThreads ?? old.maxThreads, "maxThreads"),
    });
  }

  /** As the option `threads`. */
  setThreads(count: number): void {
    this.#component.control.setThreads(toCount(count, "threads"));
    this.#options.threads = count;
  }

  setUser(user: User | string): void {
    const { uid, gid, groups } = toUser(user);
    this.#component.control.setUser(uid, gid, [...groups]);
  }

  setCcsid(ccsid: number): void {
    this.#component.control.setCcsid(toCount(ccsid, "ccsid", CCSID_MAX));
  }

  /** `"COUNTRY:LANGUAGE"`, which new entries keep. */
  setLocale(locale: string): void {
    this.#component.control.setLocale(...toLocale(locale));
  }

  /** Fixes the filesystem's clock, in seconds since 1970; without a time, lets it run again. */
  setClock(time?: number | string | Date): void {
    this.#component.control.setClock(time === undefined ? undefined : toClock(time));
  }

  /** Starts a trace; without a listener, stops it. */
  setTrace(listener?: (event: TraceEvent) => void): void {
    if (listener !== undefined) requireFunction(listener, "trace");
    this.#component.control.setTrace(listener !== undefined);
    this.#component.listener = listener;
  }

  addFault(fault: Fault | string): void {
    const { call, path, errno, nth } = toFault(fault);
    this.#component.control.addFault(call, toPath(path), errno, nth);
  }

  clearFaults(): void {
    this.#component.control.clearFaults();
  }

  /** Makes a directory, created if need be, a filesystem of that kind. */
  mount(path: string, kind: string): void {
    this.#component.control.mount(toPath(path), kind);
  }

  /** Another job locks bytes of a file. Length 0 means all from `start` on. */
  lock(path: string, start: number | bigint, length: number | bigint): void {
    this.#component.control.lock(toPath(path), BigInt(start), BigInt(length));
  }

  /** The other job drops its locks on a file. */
  unlock(path: string): void {
    this.#component.control.unlock(toPath(path));
  }
}
