// Prepares /embed and /portal, before the wasm starts. `mod.rs` is the other side of `keywrightCustomer`.
import { applyBrandColor } from "./customer-brand.js";
import { connectToElement } from "./customer-frame.js";
import { Session, openFromLink } from "./customer-session.js";

/** @type {{ origins: string[], brandName?: string, brandColor?: string }} */
const settings = await (await fetch("/keywright/v1/embed", { credentials: "omit" })).json();
if (settings.brandColor) applyBrandColor(settings.brandColor);

const element = location.pathname === "/embed" ? connectToElement(settings.origins) : undefined;
const session = new Session(element?.openSession ?? openFromLink());
if (!(await session.renew())) element?.post({ type: "failed", message: session.problem });
session.onFailure = (/** @type {string} */ message) =>
  element?.post({ type: "event", name: "error", detail: { message } });

// A link cannot send the session's header, so the file is fetched here.
addEventListener("click", async (event) => {
  const link = /** @type {Element} */ (event.target).closest('a[download][href^="/"]');
  if (!(link instanceof HTMLAnchorElement)) return;
  event.preventDefault();
  const response = await session.fetch(new Request(link.href));
  if (!response.ok) return session.onFailure(`The download failed with status ${response.status}.`);
  const file = document.createElement("a");
  file.download = link.pathname.slice(link.pathname.lastIndexOf("/") + 1);
  file.href = URL.createObjectURL(await response.blob());
  file.click();
});

Object.assign(window, {
  keywrightCustomer: {
    isFramed: element !== undefined,
    brandName: settings.brandName,
    returnUrl: session.returnUrl,
    problem: () => session.problem,
    fetch: (/** @type {Request} */ request) => session.fetch(request),
    /** @type {(event: string, id: string, name: string) => void} */
    emit: (event, id, name) => element?.post({ type: "event", name: event, detail: { id, name } }),
  },
});
