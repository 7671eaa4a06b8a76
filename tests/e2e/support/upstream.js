import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

const DAY_MS = 86_400_000;

/** A stand-in for Snappy's API. A test changes its keys and accounts, or scripts its next creates. */
export class Upstream {
  keys = [];
  /** `null` makes the accounts route answer 403. */
  accounts = [{ id: "acc1", name: "Berlin" }];
  /** Each is used for one create, with the response and a function that makes the key. */
  script = [];
  requests = [];

  async start() {
    this.server = createServer((request, response) => this.answer(request, response)).listen(0, "127.0.0.1");
    await once(this.server, "listening");
    this.url = `http://127.0.0.1:${this.server.address().port}/public-api`;
    return this;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  get creates() {
    return this.requests.filter((line) => line.startsWith("POST"));
  }

  make(request, changes = {}) {
    const now = Date.now();
    const key = {
      id: `key_${this.requests.length}-${this.keys.length}`,
      name: request.name,
      createdAt: new Date(now).toISOString(),
      expirationDate: new Date(now + (request.expirationInDays ?? 90) * DAY_MS).toISOString(),
      enforceMtls: request.enforceMtls ?? false,
      permissions: request.permissions,
      accountsAccess: {
        scope: request.accountIds ? "specific-accounts" : "all-accounts",
        ids: request.accountIds ?? [],
      },
      fieldFromTheFuture: { nested: [1] },
      ...changes,
    };
    this.keys.push(key);
    return { ...key, apiKey: "upstream-Secret_1" };
  }

  async answer(request, response) {
    const url = new URL(request.url, this.url);
    this.requests.push(`${request.method} ${request.url}`);
    const send = (status, body, headers = {}) =>
      response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));

    if (url.pathname.endsWith("/accounts")) {
      if (!this.accounts) return send(403, { status: 403, errorCode: 403001, message: "Forbidden" });
      // Its pages are shorter than was asked for.
      const skip = Number(url.searchParams.get("skip"));
      return send(200, { results: this.accounts.slice(skip, skip + 100), skip, limit: 100 });
    }
    if (request.method === "GET") return send(200, { results: this.keys });
    if (request.method === "DELETE") {
      this.keys = this.keys.filter((key) => !url.pathname.endsWith(`/${key.id}`));
      return send(204, "");
    }
    const body = await json(request);
    const step = this.script.shift() ?? (({ make }) => send(201, make()));
    return step({ send, make: (changes) => this.make(body, changes), drop: () => request.socket.destroy() });
  }
}
