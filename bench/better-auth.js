// Verify beside better-auth's API-key plugin, on one PostgreSQL, with the same keys and the same load.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";

import { defaultKeyHasher } from "@better-auth/api-key";

import { onPostgres, psql } from "./databases.js";
import { KEYS_PER_COMPANY, secret, seedSql, sustainedVerify, VERIFY, wrk } from "./load.js";
import { printTable, ratioByRound, spread } from "./report.js";

const KEYS = 100_000;
const ROUNDS = 5;
/** The peer leaves no writes for later, so a shorter run counts all of its work. */
const PEER_SECONDS = 5;
const PERMISSIONS = JSON.stringify({ gifts: ["create"], products: ["read"] });

/**
 * The keys of `seedSql`, as the plugin stores them.
 * @type {() => Promise<string>}
 */
async function peerSeedSql() {
  const rows = [];
  for (let index = 0; index < KEYS; index++) {
    const [company, hash] = [Math.floor(index / KEYS_PER_COMPANY), await defaultKeyHasher(secret(index))];
    rows.push(`('key${index}', 'company${company}', 'Key ${index}', '${hash}')`);
  }
  return `INSERT INTO apikey (id, "referenceId", name, key, "configId", permissions, enabled,
      "rateLimitEnabled", "requestCount", "createdAt", "updatedAt", "expiresAt")
    SELECT *, 'default', '${PERMISSIONS}', true, false, 0, now(), now(), now() + interval '1 day'
    FROM (VALUES ${rows.join(",")}) AS keys; ANALYZE;`;
}

/** @type {(databaseUrl: string) => Promise<{ url: string, stop: () => Promise<unknown> }>} */
async function startPeer(databaseUrl) {
  const child = spawn(process.execPath, [join(import.meta.dirname, "peers/better-auth.js")], {
    env: { DATABASE_URL: databaseUrl, NODE_ENV: "production" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "close");
  const { value: url } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
  assert(url, "better-auth did not start");
  return { url, stop: () => (child.kill(), exited) };
}

/**
 * wrk fails on any refusal. That proves something only if each server refuses what it should.
 * @type {(url: string) => Promise<void>}
 */
async function checkVerdicts(url) {
  /** @type {(path: string, key: number) => Promise<Response>} */
  const ask = (path, key) => fetch(url + path, { headers: { "X-Api-Key": secret(key) } });
  assert.equal((await (await ask(VERIFY, 0)).json()).companyId, "company0");
  assert.equal((await ask(VERIFY, KEYS)).status, 401, "a wrong key");
  const { status } = await ask(VERIFY.replace("products:read", "accounts:read"), 0);
  assert([401, 403].includes(status), "a missing permission");
}

await onPostgres(async (start, createDatabase) => {
  const server = await start([], seedSql(KEYS));
  let peer;
  try {
    const databaseUrl = createDatabase();
    peer = await startPeer(databaseUrl);
    psql(databaseUrl, await peerSeedSql());
    for (const { url } of [server, peer]) await checkVerdicts(url);

    const loads = [() => sustainedVerify(server, KEYS), () => wrk(peer.url + VERIFY, PEER_SECONDS, KEYS)];
    // Lets Node compile the peer's hot code.
    wrk(peer.url + VERIFY, 2 * PEER_SECONDS, KEYS);
    /** @type {import("./load.js").Load[][]} */
    const results = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const at of round % 2 ? [1, 0] : [0, 1]) results[at].push(await loads[at]());
    }

    /** @type {(name: string, field: "perSecond" | "p99") => string[]} */
    const row = (name, field) => {
      const [ours, theirs] = results.map((runs) => runs.map((it) => it[field]));
      return [name, spread(ours), spread(theirs), ratioByRound(ours, theirs)];
    };
    printTable(
      ["PostgreSQL, 100,000 keys", "Keywright", "better-auth", "Ratio"],
      [row("Verify, requests a second", "perSecond"), row("Verify, p99 in ms", "p99")],
    );
  } finally {
    await Promise.all([server.stop(), peer?.stop()]);
  }
});
