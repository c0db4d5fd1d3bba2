/** A call that the filesystem refused. Shaped like the errors of node:fs. */
export class ErrnoError extends Error {
  /** The errno's name, as in `ENOENT`. */
  declare readonly code: string;
  /** From `job.fs`, Node's negative number. From `job.calls`, the profile's number. */
  declare readonly errno?: number;
  /** The call that failed. */
  declare readonly syscall?: string;
  declare readonly path?: string;
  declare readonly dest?: string;
  /** The reason code, where z/OS gives one. */
  declare readonly reason?: { name: string; code: number };

  constructor(message: string, details: Omit<ErrnoError, keyof Error>) {
    super(message);
    Object.assign(
      this,
      Object.fromEntries(Object.entries<unknown>(details).filter(([, value]) => value !== undefined)),
    );
  }
}

/** An archive that cannot be an image. */
export class ArchiveError extends Error {
  override readonly name = "ArchiveError";
}

/** The job cannot be used, since a call into its filesystem never returned. */
export class DeadJobError extends Error {
  override readonly name = "DeadJobError";
}
