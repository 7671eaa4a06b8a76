// The server under wrk, with 10,000 and 100,000 keys, on both databases.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { KEYS, Keywright, ROOT } from "../tests/e2e/support/server.js";
import { median, printTable, ratioByRound, rounded, spread } from "./report.js";

const ROUNDS = 7;
/** Twice the interval at which usage is written, so that the cost of writing it is counted. */
const VERIFY_SECONDS = 20;
const HEALTH_SECONDS = 4;
const LIST_SECONDS = 2;
const CREATES = 200;
const KEYS_PER_COMPANY = 100;

/** @type {(index: number) => string} */
const secret = (index) => index.toString(16).padStart(24, "0");

/** @type {(keys: number) => string} */
function seedSql(keys) {
  const now = Date.now();
  const lines = [];
  for (let index = 0; index < keys; index++) {
    const [company, sequence] = [
      `company${Math.floor(index / KEYS_PER_COMPANY)}`,
      (index % KEYS_PER_COMPANY) + 1,
    ];
    if (sequence === 1)
      lines.push(`INSERT INTO companies VALUES ('${company}', 'Company', ${now}, ${KEYS_PER_COMPANY});`);
    const hash = createHash("sha256").update(secret(index)).digest("hex");
    lines.push(`INSERT INTO api_keys VALUES ('${randomBytes(12).toString("hex")}', '${company}', ${sequence}, 'Key ${index}',
      '${hash}', 'gifts:create products:read', NULL, 0, ${now}, ${now + 86_400_000}, NULL, NULL);`);
  }
  return `BEGIN; ${lines.join("\n")} COMMIT; ANALYZE;`;
}

/** @type {(url: string, seconds: number, keys: number) => { perSecond: number, p99: number }} */
function wrk(url, seconds, keys) {
  const args = [
    "-t1",
    "-c32",
    `-d${seconds}s`,
    "-s",
    join(import.meta.dirname, "every-key.lua"),
    url,
    "--",
    String(keys),
  ];
  const result = JSON.parse(execFileSync("wrk", args, { encoding: "utf8" }).trim().split("\n").at(-1));
  assert.equal(result.failed, 0, url);
  return result;
}

/**
 * The median time of one create on each server. The servers take turns, since the time that the disk
 * needs to sync drifts. Each key is deleted again, so that companies keep their size.
 * @type {(sizes: { server: Keywright, keys: number }[]) => Promise<number[]>}
 */
async function createMs(sizes) {
  const times = sizes.map(() => []);
  for (let count = 0; count < CREATES; count++) {
    for (const [index, { server, keys }] of sizes.entries()) {
      const caller = secret((count * 7919) % keys);
      const start = performance.now();
      const key = await server.create("Measured", {}, caller);
      times[index].push(performance.now() - start);
      assert((await server.call("DELETE", `${KEYS}/${key.id}`, { secret: caller })).ok);
    }
  }
  return times.map(median);
}

/**
 * Waits until the usage that a run gathered is written, so that the next run does not pay for it.
 * The usage route writes for up to a second each time that it is asked.
 * @type {(server: Keywright) => Promise<void>}
 */
async function drain(server) {
  // Lets Node notice that its idle connections were closed while wrk ran.
  await sleep(100);
  for (let took = Infinity; took > 500;) {
    const start = performance.now();
    await (await server.call("GET", "/keywright/v1/usage", { secret: secret(0) })).text();
    took = performance.now() - start;
  }
}

/**
 * A server with its number of keys, and a figure of each kind for each round.
 * @typedef {{ server: Keywright, keys: number } & Record<"health" | "verify" | "p99" | "list", number[]>} Size
 */

/** @type {(size: Size) => void} */
function loadHealth({ server, keys, health }) {
  health.push(wrk(`${server.url}/healthz`, HEALTH_SECONDS, keys).perSecond);
}

/** @type {(size: Size) => Promise<void>} */
async function loadVerify({ server, keys, verify, p99 }) {
  const result = wrk(`${server.url}/keywright/v1/verify?scope=products:read`, VERIFY_SECONDS, keys);
  verify.push(result.perSecond);
  p99.push(result.p99);
  await drain(server);
}

/** @type {(size: Size) => Promise<void>} */
async function loadList({ server, keys, list }) {
  list.push(wrk(server.url + KEYS, LIST_SECONDS, keys).perSecond);
  await drain(server);
}

/** @type {(title: string, start: (keys: number) => Promise<Keywright>) => Promise<void>} */
async function measure(title, start) {
  const sizes = [];
  try {
    for (const keys of [10_000, 100_000]) {
      sizes.push({ keys, server: await start(keys), health: [], verify: [], p99: [], list: [], create: [] });
    }
    for (let round = 0; round < ROUNDS; round++) {
      // Each verify run is next to its /healthz run and to the other size's. Neither size always goes first.
      const [first, second] = round % 2 ? sizes.toReversed() : sizes;
      loadHealth(first);
      for (const size of [first, second]) await loadVerify(size);
      loadHealth(second);
      for (const size of [first, second]) await loadList(size);
      (await createMs(sizes)).forEach((ms, index) => sizes[index].create.push(ms));
    }
    const [small, large] = sizes;
    const row = (name, field) => [
      name,
      spread(small[field]),
      spread(large[field]),
      ratioByRound(large[field], small[field]),
    ];
    const peakMb = ({ server }) =>
      /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.process.pid}/status`, "utf8"))[1] * 0.001024;
    printTable(
      [title, "10,000 keys", "100,000 keys", "Ratio"],
      [
        row("`/healthz`, requests a second", "health"),
        row("Verify, requests a second", "verify"),
        ["Verify beside `/healthz`", ...sizes.map((it) => ratioByRound(it.verify, it.health)), ""],
        row("Verify, p99 in ms", "p99"),
        row("List, requests a second", "list"),
        row("Create, ms", "create"),
        ["Server's peak memory, MB", ...sizes.map((it) => rounded(peakMb(it))), ""],
      ],
    );
  } finally {
    await Promise.all(sizes.map(({ server }) => server.stop()));
  }
}

const FLAGS = ["--max-active-keys", String(KEYS_PER_COMPANY + 1)];

await measure("SQLite", async (keys) => {
  const server = await Keywright.start(FLAGS);
  server.sql(seedSql(keys));
  return server;
});

const folder = mkdtempSync(join(tmpdir(), "keywright-postgres-"));
const postgres = (action) =>
  execFileSync(join(ROOT, "scripts/lib/postgres"), [action, folder], { encoding: "utf8" }).trim();
const template = postgres("start");
const psql = (database, input) =>
  execFileSync("psql", ["-q", "-v", "ON_ERROR_STOP=1", template.replace("DATABASE", database)], { input });
try {
  await measure("PostgreSQL", async (keys) => {
    psql("postgres", `CREATE DATABASE keys${keys}`);
    const server = await Keywright.start(FLAGS, { databaseUrl: template.replace("DATABASE", `keys${keys}`) });
    psql(`keys${keys}`, seedSql(keys));
    return server;
  });
} finally {
  postgres("stop");
  rmSync(folder, { recursive: true });
}
