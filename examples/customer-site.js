// A site whose customers manage their own API keys, and an API for Keywright to guard.
// docs/customers.md says how to run it.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";

/** @import { AddressInfo } from "node:net" */
/** @import { IncomingMessage, RequestListener, ServerResponse } from "node:http" */
/** @typedef {{ id: string, name: string, user: string, permissions: string[] }} Customer */

const { KEYWRIGHT_URL = "http://127.0.0.1:8080", KEYWRIGHT_BACKEND_SECRET } = process.env;
const { PORT = "3000", API_PORT = "3001" } = process.env;
if (!KEYWRIGHT_BACKEND_SECRET) throw new Error("Set KEYWRIGHT_BACKEND_SECRET, as you do for Keywright.");

/** @type {Customer[]} */
const CUSTOMERS = [
  { id: "acme", name: "Acme", user: "ada@acme.example", permissions: ["orders:read", "orders:write"] },
  { id: "globex", name: "Globex", user: "grace@globex.example", permissions: ["orders:read"] },
];

/** @type {(method: string, path: string, body: object) => Promise<any>} */
async function keywright(method, path, body) {
  const response = await fetch(new URL(`/keywright/v1${path}`, KEYWRIGHT_URL), {
    method,
    headers: { Authorization: `Bearer ${KEYWRIGHT_BACKEND_SECRET}`, "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`Keywright answered ${response.status}: ${await response.text()}`);
  return response.json();
}

/**
 * The two calls: create or update the customer, and then open a session for its user.
 * @type {(customer: Customer) => Promise<{ url: string, token: string }>}
 */
async function createSession({ id, name, user, permissions }) {
  const path = `/customers/${encodeURIComponent(id)}`;
  await keywright("PUT", path, { name, permissions, requestsPerMinute: 600 });
  return keywright("POST", `${path}/sessions`, { user, returnUrl: siteUrl });
}

/** @type {(content: string) => string} */
const page = (content) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Orders</title>
<style>body { font-family: system-ui; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }</style>
<main>${content}</main>`;

/** @type {(action: string, label: string) => string} */
const button = (action, label) =>
  `<form method="post" action="${action}"><p><button>${label}</button></form>`;

const signInPage = page(
  `<h1>Orders</h1>${CUSTOMERS.map(({ id, name }) => button(`/sign-in?as=${id}`, `Sign in as ${name}`)).join("")}`,
);

/** @type {(customer: Customer) => string} */
const keysPage = ({ name, user }) =>
  page(`<h1>Developer settings</h1>
    <p>You are signed in as ${user}, of ${name}.</p>

    <script type="module" src="${new URL("/embed.js", KEYWRIGHT_URL)}"></script>
    <keywright-keys token-url="/keywright-token">The API keys could not be loaded.</keywright-keys>

    <p role="status" id="events"></p>
    <script type="module">
      const show = (text) => (document.getElementById("events").textContent = text);
      addEventListener("keywright-created", ({ detail }) => show("Created " + detail.name));
      addEventListener("keywright-deleted", ({ detail }) => show("Deleted " + detail.name));
      addEventListener("keywright-error", ({ detail }) => show(detail.message));
    </script>
    ${button("/portal", "Open on its own page")}${button("/sign-out", "Sign out")}`);

/** A mock of your own login. It asks for no password. @type {Map<string, Customer | undefined>} */
const logins = new Map();

/** @type {(request: IncomingMessage, response: ServerResponse) => Promise<unknown>} */
async function site(request, response) {
  const { pathname, searchParams } = new URL(request.url ?? "/", siteUrl);
  const login = /\blogin=([\w-]+)/.exec(request.headers.cookie ?? "")?.[1] ?? "";
  const customer = logins.get(login);
  const redirect = (location = "/") => response.writeHead(303, { location }).end();
  response.setHeader("Cache-Control", "no-store");

  switch (`${request.method} ${pathname}`) {
    case "GET /":
      response.setHeader("Content-Type", "text/html; charset=utf-8");
      return response.end(customer ? keysPage(customer) : signInPage);
    case "POST /sign-in": {
      const [id, chosen] = [randomUUID(), CUSTOMERS.find((it) => it.id === searchParams.get("as"))];
      logins.set(id, chosen);
      response.setHeader("Set-Cookie", `login=${id}; HttpOnly; SameSite=Lax`);
      return redirect();
    }
    case "POST /sign-out":
      logins.delete(login);
      return redirect();
    // The customer comes from the login, never from anything that the browser could choose.
    case "POST /keywright-token":
      if (!customer) return json(response, 401, { message: "Sign in first." });
      return json(response, 200, { token: (await createSession(customer)).token });
    case "POST /portal":
      return redirect(customer && (await createSession(customer)).url);
    default:
      return json(response, 404, { message: "There is no such page." });
  }
}

/** Keywright derives the scopes orders:read and orders:write from this. */
const OPENAPI = {
  openapi: "3.1.0",
  info: { title: "Orders", version: "1" },
  paths: {
    "/orders": {
      get: { tags: ["Orders"], summary: "List orders" },
      post: { tags: ["Orders"], summary: "Place an order" },
    },
  },
};

/** @type {{ id: string, customerId: string }[]} */
const orders = [];

/**
 * The API trusts the guard's header. In production, make sure that only the guard can reach it.
 * @type {RequestListener}
 */
function api(request, response) {
  const path = request.url?.split("?")[0];
  if (path === "/openapi.json") return json(response, 200, OPENAPI);
  if (path !== "/orders") return json(response, 404, { message: "There is no such route." });
  const customerId = request.headers["x-keywright-customer-id"]?.toString();
  if (!customerId) return json(response, 403, { message: "Use a customer's key." });
  if (request.method === "POST") orders.push({ id: randomUUID(), customerId });
  json(response, 200, { customerId, orders: orders.filter((order) => order.customerId === customerId) });
}

/** @type {(response: ServerResponse, status: number, body: object) => void} */
function json(response, status, body) {
  response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
}

/** @type {(port: string, listener: RequestListener) => Promise<number>} */
async function listen(port, listener) {
  const server = createServer(listener).listen(Number(port), "127.0.0.1");
  await once(server, "listening");
  return /** @type {AddressInfo} */ (server.address()).port;
}

const apiPort = await listen(API_PORT, api);
const sitePort = await listen(PORT, (request, response) =>
  site(request, response).catch((error) => {
    console.error(error);
    json(response, 502, { message: "The call to Keywright failed." });
  }),
);
const siteUrl = `http://localhost:${sitePort}`;
console.log(`The site is at ${siteUrl}\nThe API is at http://127.0.0.1:${apiPort}`);
