// The server under wrk, with 10,000 and 100,000 keys, on both databases.
import assert from "node:assert/strict";

import { KEYS } from "../tests/e2e/support/server.js";
import { onBothDatabases } from "./databases.js";
import { drain, KEYS_PER_COMPANY, peakMb, secret, seedSql, sustainedVerify, wrk } from "./load.js";
import { median, printTable, ratioByRound, rounded, spread } from "./report.js";

/** @typedef {import("../tests/e2e/support/server.js").Keywright} Keywright */

const FLAGS = ["--max-active-keys", String(KEYS_PER_COMPANY + 1)];
const ROUNDS = 5;
const HEALTH_SECONDS = 2;
const LIST_SECONDS = 1;
const CREATES = 50;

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
 * A server with its number of keys, and a figure of each kind for each round.
 * @typedef {{ server: Keywright, keys: number } & Record<"health" | "verify" | "p99" | "list", number[]>} Size
 */

/** @type {(size: Size) => void} */
function loadHealth({ server, keys, health }) {
  health.push(wrk(`${server.url}/healthz`, HEALTH_SECONDS, keys).perSecond);
}

/** @type {(size: Size) => Promise<void>} */
async function loadVerify({ server, keys, verify, p99 }) {
  const result = await sustainedVerify(server, keys);
  verify.push(result.perSecond);
  p99.push(result.p99);
}

/** @type {(size: Size) => Promise<void>} */
async function loadList({ server, keys, list }) {
  list.push(wrk(server.url + KEYS, LIST_SECONDS, keys).perSecond);
  await drain(server);
}

/** @type {(title: string, start: import("./databases.js").Start) => Promise<void>} */
async function measure(title, start) {
  const sizes = [];
  try {
    for (const keys of [10_000, 100_000]) {
      const server = await start(FLAGS, seedSql(keys));
      sizes.push({ keys, server, health: [], verify: [], p99: [], list: [], create: [] });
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
    printTable(
      [title, "10,000 keys", "100,000 keys", "Ratio"],
      [
        row("`/healthz`, requests a second", "health"),
        row("Verify, requests a second", "verify"),
        ["Verify beside `/healthz`", ...sizes.map((it) => ratioByRound(it.verify, it.health)), ""],
        row("Verify, p99 in ms", "p99"),
        row("List, requests a second", "list"),
        row("Create, ms", "create"),
        ["Server's peak memory, MB", ...sizes.map((it) => rounded(peakMb(it.server))), ""],
      ],
    );
  } finally {
    await Promise.all(sizes.map(({ server }) => server.stop()));
  }
}

await onBothDatabases(measure);
