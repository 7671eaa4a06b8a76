// Fills a server with keys, and loads it with wrk.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { expect } from "@playwright/test";

import { ratioByRound, spread } from "./report.js";

/** @typedef {import("../tests/e2e/support/server.js").Keywright} Keywright */

/** @typedef {{ perSecond: number, p99: number }} Load */

export const KEYS_PER_COMPANY = 100;
export const VERIFY = "/keywright/v1/verify?scope=products:read";
/** The interval at which the server writes usage. */
const FLUSH_SECONDS = 10;

/** @type {(index: number) => string} */
export const secret = (index) => index.toString(16).padStart(24, "0");

/** @type {(keys: number) => string} */
export function seedSql(keys) {
  const now = Date.now();
  const lines = [];
  for (let index = 0; index < keys; index++) {
    const [company, sequence] = [
      `company${Math.floor(index / KEYS_PER_COMPANY)}`,
      (index % KEYS_PER_COMPANY) + 1,
    ];
    if (sequence === 1)
      lines.push(
        `INSERT INTO companies (id, name, created_at, last_sequence) VALUES ('${company}', 'Company', ${now}, ${KEYS_PER_COMPANY});`,
      );
    const hash = createHash("sha256").update(secret(index)).digest("hex");
    lines.push(`INSERT INTO api_keys (id, company_id, sequence, name, secret_hash, scopes, account_ids,
      enforce_mtls, created_at, expires_at) VALUES ('${randomBytes(12).toString("hex")}', '${company}', ${sequence}, 'Key ${index}',
      '${hash}', 'gifts:create products:read', NULL, 0, ${now}, ${now + 86_400_000});`);
  }
  return `BEGIN; ${lines.join("\n")} COMMIT; ANALYZE;`;
}

/**
 * With `paths`, the requests ask the gate about each of them in turn.
 * @type {(url: string, seconds: number, keys: number, paths?: string[]) => Load}
 */
export function wrk(url, seconds, keys, paths = []) {
  const args = [
    "-t1",
    "-c32",
    `-d${seconds}s`,
    "-s",
    join(import.meta.dirname, "every-key.lua"),
    url,
    "--",
    String(keys),
    ...paths,
  ];
  const result = JSON.parse(execFileSync("wrk", args, { encoding: "utf8" }).trim().split("\n").at(-1));
  assert.equal(result.failed, 0, url);
  return result;
}

/**
 * `http` is the inside of its `http` block, which must listen on `port`.
 * @type {(folder: string, port: number, http: string) => Promise<import("node:child_process").ChildProcess>}
 */
export async function startNginx(folder, port, http) {
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((it) => `${it}_temp_path tmp;`);
  const config = `daemon off; master_process off; pid ${port}.pid; events {} http { access_log off; ${folders.join("")} ${http} }`;
  writeFileSync(join(folder, `${port}.conf`), config);
  const nginx = spawn("nginx", ["-c", `${port}.conf`, "-e", "error.log", "-p", `${folder}/`]);
  await expect(() => fetch(`http://127.0.0.1:${port}/`)).toPass();
  return nginx;
}

/** @type {(server: Keywright) => number} */
export const peakMb = ({ process: { pid } }) =>
  /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1] * 0.001024;

/**
 * Waits until the usage that a run gathered is written, so that the next run does not pay for it.
 * The usage route writes for up to a second each time that it is asked.
 * @type {(server: Keywright) => Promise<void>}
 */
export async function drain(server) {
  // Lets Node notice that its idle connections were closed while wrk ran.
  await sleep(100);
  for (let took = Infinity; took > 500;) {
    const start = performance.now();
    const headers = { "X-Api-Key": secret(0), "X-Forwarded-For": "203.0.113.9" };
    await (await fetch(`${server.url}/keywright/v1/usage`, { headers })).text();
    took = performance.now() - start;
  }
}

/**
 * Loads verify for one interval between writes of usage. About as many requests as there are keys
 * come first, so that the write in that interval is as large as under a constant load.
 * @type {(server: Keywright, keys: number) => Promise<Load>}
 */
export async function sustainedVerify(server, keys) {
  wrk(server.url + VERIFY, Math.ceil(keys / 25_000), keys);
  const load = wrk(server.url + VERIFY, FLUSH_SECONDS, keys);
  await drain(server);
  return load;
}

/**
 * Loads verify on two servers in turn, and then stops them. It gives a table's cells: each rate, and their ratio.
 * @type {(servers: Keywright[], keys: number) => Promise<string[]>}
 */
export async function compareVerify(servers, keys) {
  const [rounds, warmUpSeconds] = [15, 3];
  /** @type {(at: number, seconds: number) => Promise<number>} */
  const load = async (at, seconds) => {
    const { perSecond } = wrk(servers[at].url + VERIFY, seconds, keys);
    await drain(servers[at]);
    return perSecond;
  };
  try {
    for (const at of [0, 1]) await load(at, warmUpSeconds);
    /** @type {number[][]} */
    const rates = [[], []];
    for (let round = 0; round < rounds; round++) {
      for (const at of round % 2 ? [1, 0] : [0, 1]) rates[at].push(await load(at, 1));
    }
    return [...rates.map((it) => spread(it)), ratioByRound(rates[1], rates[0])];
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}
