// Does what wasm-opt does, through its library. A process for each part would take three times as long.
import { pathToFileURL } from "node:url";

const { default: binaryen } = await import(pathToFileURL(process.env.BINARYEN ?? "").href);

// These are -Oz.
binaryen.setOptimizeLevel(2);
binaryen.setShrinkLevel(2);
binaryen.setGenerateStackIR(true);
binaryen.setOptimizeStackIR(true);
// Less inlining and merging, and similar functions side by side, compress better with brotli.
binaryen.setOneCallerInlineMaxSize(30);
binaryen.addPassToSkip("merge-similar-functions");
binaryen.addPassToSkip("local-cse");
// These exports belong to wasm-streams, which Leptos links for its server functions.
binaryen.setPassArgument("remove-exports", "*intounderlying*");
const LAST_PASSES = [
  "remove-exports",
  "remove-unused-module-elements",
  "reorder-functions-by-name",
  "strip-producers",
];

// What Rust uses by default.
const { BulkMemory, BulkMemoryOpt, Multivalue, MutableGlobals, NontrappingFPToInt, ReferenceTypes, SignExt } =
  binaryen.Features;
const FEATURES =
  BulkMemory | BulkMemoryOpt | Multivalue | MutableGlobals | NontrappingFPToInt | ReferenceTypes | SignExt;

/** @type {(wasm: Uint8Array) => Uint8Array} */
export function optimise(wasm) {
  const module = binaryen.readBinary(wasm, FEATURES);
  module.optimize();
  module.runPasses(LAST_PASSES);
  if (!module.validate()) throw new Error("the optimised wasm is not valid");
  const optimised = module.emitBinary();
  module.dispose();
  return optimised;
}
