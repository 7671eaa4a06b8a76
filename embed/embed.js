// Defines <keywright-keys>, which runs in the API's own site and shows the key pages in a frame.
/** @import { ToElement, ToFrame } from "./messages.js" */

const KEYWRIGHT = new URL(import.meta.url).origin;
const HOST = location.origin;
const TIMEOUT_MS = 15_000;

/** @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag) => HTMLElementTagNameMap[Tag]} */
const create = (tag) => document.createElement(tag);

const style = new CSSStyleSheet();
style.replaceSync(":host(:not([hidden])),iframe{display:block}iframe{width:100%;height:0;border:0}");

/** @type {(url: string, method?: string) => Promise<any>} */
async function fetchJson(url, method) {
  const response = await fetch(url, { method, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => {
    throw new Error(`${url} could not be reached.`);
  });
  if (!response.ok) throw new Error(`${url} answered with status ${response.status}.`);
  return response.json().catch(() => null);
}

/** @type {(url: string) => Promise<string>} */
async function fetchToken(url) {
  const token = (await fetchJson(url, "POST"))?.token;
  if (typeof token !== "string") throw new Error(`${url} did not answer with {"token": "..."}.`);
  return token;
}

class KeywrightKeys extends HTMLElement {
  static observedAttributes = ["token-url", "theme"];

  #root = this.attachShadow({ mode: "open" });
  /** @type {AbortController | undefined} */
  #running;
  /** @type {HTMLIFrameElement | undefined} The frame, once it has spoken. */
  #frame;

  connectedCallback() {
    this.#root.adoptedStyleSheets = [style];
    this.#start();
  }

  /** With this defined, `moveBefore` keeps the frame as it is. */
  connectedMoveCallback() {}

  disconnectedCallback() {
    this.#running?.abort();
    this.#running = this.#frame = undefined;
    this.#root.replaceChildren();
  }

  /** @type {(name: string, old: string | null, value: string | null) => void} */
  attributeChangedCallback(name, old, value) {
    if (name === "theme") this.#post({ type: "theme", theme: value });
    else if (this.#running && old !== value) this.#start();
  }

  async #start() {
    this.disconnectedCallback();
    const { signal } = (this.#running = new AbortController());
    const tokenUrl = this.getAttribute("token-url");
    try {
      if (!tokenUrl) throw new Error("The token-url attribute is missing.");
      // A browser does not tell a page why it refused a frame, so ask first.
      const settings = await fetchJson(`${KEYWRIGHT}/keywright/v1/embed`);
      if (!settings?.origins.includes(HOST)) throw new Error(`Keywright needs --embed-origin ${HOST}.`);
      if (!signal.aborted) this.#open(tokenUrl, signal);
    } catch (error) {
      if (!signal.aborted) this.#fail(/** @type {Error} */ (error).message);
    }
  }

  /** @type {(tokenUrl: string, signal: AbortSignal) => void} */
  #open(tokenUrl, signal) {
    const frame = create("iframe");
    frame.title = "API keys";
    frame.allow = "clipboard-write";
    frame.src = `${KEYWRIGHT}/embed?origin=${HOST}`;
    this.#root.append(frame);
    setTimeout(() => {
      if (!signal.aborted && !this.#frame) this.#fail(`The frame from ${KEYWRIGHT} did not load.`);
    }, 2 * TIMEOUT_MS);

    // An observer allows for ancestors that scroll, and it reports afresh on each `observe`.
    const observer = new IntersectionObserver((entries) => {
      for (const { isIntersecting, boundingClientRect: all, intersectionRect: seen } of entries) {
        const [above, below] = [seen.top - all.top, all.bottom - seen.bottom];
        if (isIntersecting) this.#post({ type: "view", above, below, windowHeight: innerHeight });
      }
    });
    const measure = () => {
      observer.disconnect();
      observer.observe(frame);
    };
    for (const type of ["scroll", "resize"]) addEventListener(type, measure, { capture: true, signal });

    /** @type {(event: MessageEvent<ToElement>) => Promise<void>} */
    const receive = async ({ origin, source, data }) => {
      if (origin !== KEYWRIGHT || source !== frame.contentWindow) return;
      this.#frame = frame;
      if (data.type === "token") {
        this.#post({ type: "theme", theme: this.getAttribute("theme") });
        const answer = await fetchToken(tokenUrl).then(
          (token) => ({ token }),
          ({ message }) => ({ message }),
        );
        if (!signal.aborted) this.#post({ type: "token", ...answer });
      } else if (data.type === "height") {
        frame.style.height = `${data.height}px`;
        measure();
      } else if (data.type === "reveal") {
        // Negative margins narrow the frame to the part that must come into sight.
        frame.style.scrollMargin = `${-data.above}px 0 ${-data.below}px`;
        frame.scrollIntoView({ block: "nearest" });
      } else if (data.type === "failed") {
        this.#fail(data.message);
      } else if (data.type === "event") {
        this.#emit(data.name, data.detail);
      }
    };
    addEventListener("message", receive, { signal });
  }

  /** @param {ToFrame} message */
  #post(message) {
    this.#frame?.contentWindow?.postMessage(message, KEYWRIGHT);
  }

  /** @type {(name: string, detail: Record<string, string>) => void} */
  #emit(name, detail) {
    if (name === "error") console.error(`<keywright-keys>: ${detail.message}`);
    this.dispatchEvent(new CustomEvent(`keywright-${name}`, { detail, bubbles: true, composed: true }));
  }

  /** @param {string} message */
  #fail(message) {
    const [notice, retry] = [create("p"), create("button")];
    notice.role = "alert";
    notice.textContent = `API keys could not be loaded. ${message}`;
    retry.textContent = "Try again";
    retry.onclick = () => this.#start();
    this.#running?.abort();
    this.#root.replaceChildren(notice, retry);
    this.#emit("error", { message });
  }
}

if (!customElements.get("keywright-keys")) customElements.define("keywright-keys", KeywrightKeys);
