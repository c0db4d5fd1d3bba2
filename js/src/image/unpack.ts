// Recognises an archive by its content, and undoes its compression.

import { concat } from "../bytes.js";
import { tooLarge, Unsupported, type ArchiveLimits, type Member } from "./member.js";
import { isTar, readTar } from "./tar.js";

/** Input goes in by pieces, so that output past the limit is noticed before there is much of it. */
const GZIP_PIECE = 16 << 10;

const startsWith = (bytes: Uint8Array, ...magic: number[]) => magic.every((byte, at) => bytes[at] === byte);

class Unpacked {
  readonly pieces: Uint8Array[] = [];
  #size = 0;

  constructor(private readonly limits: ArchiveLimits) {}

  add(piece: Uint8Array): void {
    if ((this.#size += piece.length) > this.limits.maxBytes) throw tooLarge(this.limits);
    this.pieces.push(piece);
  }

  /** Words a decoder's error, unless it is about a limit. */
  failure(format: string, error: unknown): unknown {
    if (this.#size > this.limits.maxBytes) return tooLarge(this.limits);
    if (error instanceof Unsupported) return error;
    return new Error(`its ${format} compression is corrupt or cut short`, { cause: error });
  }
}

async function gunzip(bytes: Uint8Array<ArrayBuffer>, unpacked: Unpacked): Promise<void> {
  let at = 0;
  const input = new ReadableStream<Uint8Array<ArrayBuffer>>({
    pull: (stream) => (at < bytes.length ? stream.enqueue(bytes.slice(at, (at += GZIP_PIECE))) : stream.close()),
  });
  const output = new WritableStream<Uint8Array>({ write: (piece) => unpacked.add(piece) });
  await input.pipeThrough(new DecompressionStream("gzip")).pipeTo(output);
}

async function unzstd(bytes: Uint8Array, unpacked: Unpacked): Promise<void> {
  (await import("./zstd.js")).unzstd(bytes, (piece) => unpacked.add(piece));
}

const unsupported = (format: string) => new Error(`${format} is not supported: use tar, tar.gz, tar.zst or zip`);

function compressionOf(bytes: Uint8Array) {
  if (startsWith(bytes, 0xfd, 0x37, 0x7a, 0x58, 0x5a)) throw unsupported("xz");
  if (startsWith(bytes, 0x42, 0x5a, 0x68)) throw unsupported("bzip2");
  if (startsWith(bytes, 0x1f, 0x8b)) return { format: "gzip", undo: gunzip };
  // A frame, or one of the skippable frames that pzstd puts first.
  const isZstd = startsWith(bytes, 0x28, 0xb5, 0x2f, 0xfd) || startsWith(bytes.subarray(1), 0x2a, 0x4d, 0x18);
  return isZstd ? { format: "zstd", undo: unzstd } : undefined;
}

/** The members may be views of `bytes`. */
export async function unpack(bytes: Uint8Array<ArrayBuffer>, limits: ArchiveLimits): Promise<Iterable<Member>> {
  if (isTar(bytes)) {
    if (bytes.length > limits.maxBytes) throw tooLarge(limits);
    return readTar(bytes);
  }
  if (startsWith(bytes, 0x50, 0x4b)) return (await import("./zip.js")).readZip(bytes, limits);

  const compression = compressionOf(bytes);
  if (!compression) throw new Error("it is not a tar, tar.gz, tar.zst or zip file");
  const unpacked = new Unpacked(limits);
  await compression.undo(bytes, unpacked).catch((error: unknown) => {
    throw unpacked.failure(compression.format, error);
  });
  const tar = concat(unpacked.pieces);
  if (!isTar(tar)) throw new Error(`what its ${compression.format} compression holds is not a tar file`);
  return readTar(tar);
}
