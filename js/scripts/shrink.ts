// Makes a core module smaller, for the pages that load it: `shrink.ts FROM TO`. `cargo xtask build` runs it.

import { readFileSync, writeFileSync } from "node:fs";

import binaryen from "binaryen";

// Binaryen's types leave this out.
const { setBody } = Reflect.get(binaryen, "Function") as { setBody: (func: number, body: number) => void };

/** Where Rust's constants start: after its stack. */
const CONSTANTS = 1 << 20;
/** `i32.const CONSTANTS; end`, which places their segment. */
const PLACEMENT = Buffer.of(0x00, 0x41, 0x80, 0x80, 0xc0, 0x00, 0x0b);

/** Zeroes the places in the source that panics name. Each is a path's address and length, a line and a column. */
function forgetLocations(binary: Buffer): Buffer {
  if (!binary.includes(PLACEMENT)) return binary;
  let [at, size] = [binary.lastIndexOf(PLACEMENT) + PLACEMENT.length, 0];
  for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) size |= ((byte = binary.readUInt8(at++)) & 0x7f) << shift;
  const constants = binary.subarray(at, at + size);
  const original = Buffer.from(constants);
  for (let place = 0; place + 16 <= size; place += 4) {
    const start = original.readUInt32LE(place) - CONSTANTS;
    const end = start + original.readUInt32LE(place + 4);
    if (start >= 0 && end < size && /^[\w./+-]+\.rs\0$/.test(original.toString("latin1", start, end + 1)))
      constants.fill(0, start, end).fill(0, place, place + 16);
  }
  return binary;
}

const [from = "", to = ""] = process.argv.slice(2);
const module = binaryen.readBinary(forgetLocations(readFileSync(from)));
const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);

// A panic formats a message that nothing prints, and traps. So a function that never returns may trap at once.
for (let index = 0; index < module.getNumFunctions(); index++) {
  const func = module.getFunctionByIndex(index);
  const { body } = binaryen.getFunctionInfo(func);
  const endsInTrap = body !== 0 && binaryen.getExpressionType(body) === binaryen.unreachable;
  if (endsInTrap && !binaryen.emitText(body).includes("(return")) setBody(func, module.unreachable());
}

binaryen.setOptimizeLevel(2);
binaryen.setShrinkLevel(1);
module.optimize();
writeFileSync(to, module.emitBinary());
