// A customer's session. Its credential stays in memory and goes in a header, so it needs no
// third-party cookie and never meets an admin's session in the same browser.

/** @typedef {{ bearer: string, returnUrl?: string }} Opened */

const TOKEN_FRAGMENT = "#token=";

/** @type {(proof: object, credentials: RequestCredentials) => Promise<Opened>} */
export async function openSession(proof, credentials) {
  const response = await fetch("/keywright/v1/customer-session", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(proof),
    credentials,
    signal: AbortSignal.timeout(15_000),
  }).catch(() => {
    throw new Error("The server did not answer.");
  });
  const answer = await response.json().catch(() => ({}));
  if (answer.bearer) return answer;
  throw new Error(answer.message ?? `The server answered with status ${response.status}.`);
}

/**
 * For /portal. The link's token leaves the address bar at once; after a reload, a cookie that
 * only this route receives gives the same session again.
 * @returns {() => Promise<Opened>}
 */
export function openFromLink() {
  const hasToken = () => location.hash.startsWith(TOKEN_FRAGMENT);
  let token = hasToken() ? location.hash.slice(TOKEN_FRAGMENT.length) : "";
  if (token) history.replaceState(null, "", "#/");
  // A second link for the same customer differs only in its fragment, so it loads no new page.
  addEventListener("hashchange", () => hasToken() && location.reload());

  const companyId = new URLSearchParams(location.search).get("companyId") ?? "";
  const resume = () => openSession({ companyId }, "same-origin");
  return async () => {
    if (!token) return resume();
    // Opening a used link again should not turn away someone who is signed in.
    const opened = await openSession({ token, remember: true }, "same-origin").catch((error) =>
      resume().catch(() => Promise.reject(error)),
    );
    token = "";
    return opened;
  };
}

export class Session {
  #open;
  #bearer = "";
  /** @type {Promise<boolean> | undefined} */
  #renewal;
  /** @type {string | undefined} */
  returnUrl;
  /** Why there is no session, or empty. */
  problem = "";
  /** @type {(message: string) => void} */
  onFailure = () => {};

  /** @param {() => Promise<Opened>} open */
  constructor(open) {
    this.#open = open;
  }

  /** Whether there is a session now. Requests that are refused together share one renewal. */
  renew() {
    return (this.#renewal ??= this.#open()
      .then(
        ({ bearer, returnUrl }) => {
          [this.#bearer, this.returnUrl, this.problem] = [bearer, returnUrl, ""];
          return true;
        },
        ({ message }) => {
          [this.#bearer, this.problem] = ["", message];
          this.onFailure(message);
          return false;
        },
      )
      .finally(() => (this.#renewal = undefined)));
  }

  /** @param {Request} request */
  async fetch(request) {
    const bearer = this.#bearer;
    const response = bearer && (await this.#send(request));
    if (response && response.status !== 401) return response;
    // A 401 means that the server changed nothing, so even a create can be sent again.
    const isRenewedAlready = this.#bearer && this.#bearer !== bearer;
    if (isRenewedAlready || (await this.renew())) return this.#send(request);
    return Response.json({ errorCode: "unauthorized", message: this.problem }, { status: 401 });
  }

  /** @param {Request} request */
  #send(request) {
    const copy = request.clone();
    copy.headers.set("authorization", `Bearer ${this.#bearer}`);
    return fetch(copy, { credentials: "omit", signal: request.signal });
  }
}
