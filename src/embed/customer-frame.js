// The frame's side of the messages with <keywright-keys>.
/** @import { ToElement, ToFrame } from "../../embed/messages.js" */
import { followContent } from "./customer-layout.js";
import { openSession } from "./customer-session.js";

/** @param {string[]} origins The sites that may frame this page. */
export function connectToElement(origins) {
  const host = origins.find((it) => it === new URLSearchParams(location.search).get("origin"));
  if (!host || parent === window) {
    const problem = new Error("Open this page from the site where you manage your account.");
    return { post() {}, openSession: () => Promise.reject(problem) };
  }

  const post = (/** @type {ToElement} */ message) => parent.postMessage(message, host);
  const setView = followContent(post);
  /** @type {(answer: { token?: string, message?: string }) => void} */
  let onToken = () => {};
  addEventListener("message", (/** @type {MessageEvent<ToFrame>} */ { origin, source, data }) => {
    if (origin !== host || source !== parent) return;
    if (data?.type === "token") onToken(data);
    if (data?.type === "theme") document.documentElement.dataset.theme = data.theme ?? "";
    if (data?.type === "view") setView(data);
  });

  // A frame shares its history with the host's page, so following a link must add no step to it.
  addEventListener("click", (event) => {
    const link = /** @type {Element} */ (event.target).closest('a[href^="#"]');
    if (!link || event.defaultPrevented) return;
    event.preventDefault();
    history.replaceState(null, "", link.getAttribute("href"));
    dispatchEvent(new PopStateEvent("popstate"));
  });

  return {
    post,
    async openSession() {
      const { token, message } = await new Promise((resolve) => {
        onToken = resolve;
        post({ type: "token" });
      });
      if (message) throw new Error(message);
      return openSession({ token }, "omit");
    },
  };
}
