// Makes a core module smaller, for the pages that load it: `shrink.ts FROM TO`. `cargo xtask build` runs it.

import { readFileSync, writeFileSync } from "node:fs";

import binaryen from "binaryen";

// Binaryen's types leave this out.
const { setBody } = Reflect.get(binaryen, "Function") as { setBody: (func: number, body: number) => void };

const [from = "", to = ""] = process.argv.slice(2);
const module = binaryen.readBinary(readFileSync(from));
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
