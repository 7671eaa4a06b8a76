// Starts the dashboard. A build puts this script inside index.html, and Trunk links to it.

/** @typedef {{ response: Promise<Response>, receivedAt?: number }} Prefetch */

/**
 * The first API calls run while the wasm loads. `api/fetch.rs` takes their responses.
 * @type {Map<string, Prefetch>}
 */
const prefetches = new Map();
Object.assign(window, { keywrightPrefetches: prefetches });

/** @type {(url: string) => void} */
function prefetch(url) {
  const signal = AbortSignal.timeout(20_000);
  const forget = () => prefetches.delete(url);
  /** @type {Prefetch} */
  const call = { response: fetch(url, { redirect: "manual", signal }) };
  prefetches.set(url, call);
  signal.onabort = forget;
  call.response.then(() => (call.receivedAt = Date.now()), forget);
}

/**
 * Takes the URLs of the wasm, its bindings and the script for a customer's page.
 * @type {(urls: { wasm: string, bindings: string, customer: string }) => Promise<void>}
 */
export async function start({ wasm, bindings, customer }) {
  const isCustomer = ["/embed", "/portal"].includes(location.pathname);
  const isRoot = location.pathname === "/";
  if (isCustomer) document.documentElement.className = location.pathname.slice(1);
  if (isRoot) {
    prefetch("/keywright/v1/capabilities");
    if (!location.hash.startsWith("#link=")) prefetch("/keywright/v1/session");
  }
  try {
    // Dynamic imports, so that a failure to load anything reaches the `catch`.
    const [app] = await Promise.all([import(bindings), isCustomer && import(customer)]);
    const started = app.default({ module_or_path: wasm });
    // The first date that a browser formats is slow, so get that done while the wasm loads.
    new Date().toLocaleString([], { timeZoneName: "short" });
    await started;
  } catch (error) {
    console.error(error);
    document.getElementById("boot")?.classList.add(isCustomer || isRoot ? "failed" : "misplaced");
  }
}
