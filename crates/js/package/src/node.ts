// Node's entry point: it loads the WebAssembly on import.
import { readFileSync } from "node:fs";

import { wasm } from "./ready.js";
import { initSync } from "./rules.js";

initSync({ module: readFileSync(new URL("rules_bg.wasm", import.meta.url)) });
wasm.isLoaded = true;

export * from "./index.js";
export { default } from "./index.js";
