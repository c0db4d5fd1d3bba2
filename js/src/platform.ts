/** What differs between Node, browsers and workerd. Each has an entry point, which installs its own. */
export interface Platform {
  /** The core module of the filesystem component. */
  loadFilesystem(): Promise<WebAssembly.Module>;
  /** The core module of the archive reader. */
  loadArchiveReader(): Promise<WebAssembly.Module>;
  /** Waits for the engine to compile or instantiate a module. */
  waitFor<T>(work: Promise<T>): Promise<T>;
  /** node:stream's `Readable` and `Writable`, where there are such. */
  streams?: object;
  /** The host's own descriptors, where it has any. What the system refuses is thrown as a `Failure`. */
  descriptors?: {
    read(fd: number, wanted: number): Uint8Array;
    write(fd: number, bytes: Uint8Array): void;
    exit(status: number): void;
  };
}

const missing = () => Promise.reject(new Error('import sandtree as "sandtree", or from its dist/index.js'));

export const platform: Platform = {
  loadFilesystem: missing,
  loadArchiveReader: missing,
  waitFor: (work) => work,
};

/** A module is loaded when it is first needed, and again only after a failure. */
function once(load: () => Promise<WebAssembly.Module>): typeof load {
  let compiled: Promise<WebAssembly.Module> | undefined;
  return () =>
    (compiled ??= platform.waitFor(load()).catch((error: unknown) => {
      compiled = undefined;
      throw error;
    }));
}

export const loadFilesystem = once(() => platform.loadFilesystem());
export const loadReader = once(() => platform.loadArchiveReader());
