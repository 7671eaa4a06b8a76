/** Whether the WebAssembly is loaded. Both entry points set it. */
export const wasm: { isLoaded: boolean } = { isLoaded: false };
