// The release build beside the quick build of scripts/run. nginx is the guarded service.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { freePort } from "../tests/e2e/support/ports.js";
import { BINARY, Keywright, ROOT, TARGET } from "../tests/e2e/support/server.js";
import { drain, seedSql, startNginx, VERIFY, wrk } from "./load.js";
import { printTable, ratioByRound, spread } from "./report.js";

const ROUNDS = 11;
const SECONDS = 2;
const KEYS = 10_000;

const folder = mkdtempSync(join(tmpdir(), "keywright-builds-"));
const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost";
execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "pipe" });
const api = await freePort();

/** @type {(binary: string) => Promise<{ server: Keywright, urls: string[] }>} */
async function start(binary) {
  const flags = [
    ["--catalogue", join(ROOT, "examples/shop.catalogue.json")],
    ["--guard", `http://127.0.0.1:${api}`],
    ["--guard-listen", "127.0.0.1:0", "--guard-tls-listen", "127.0.0.1:0"],
    ["--tls-cert", cert, "--tls-key", key],
  ];
  const server = await Keywright.start(flags.flat(), { binary });
  const guards = [await server.nextUrl(), await server.nextUrl()];
  server.sql(seedSql(KEYS));
  return { server, urls: [server.url + VERIFY, ...guards.map((url) => `${url}/v1/products`)] };
}

const service = await startNginx(folder, api, `server { listen 127.0.0.1:${api}; return 200 "[]"; }`);
const builds = [await start(join(TARGET, "release/keywright")), await start(BINARY)];
try {
  const rows = [];
  for (const [path, name] of ["Verify", "The guard", "The guard over TLS"].entries()) {
    /** @type {number[][]} */
    const rates = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const at of round % 2 ? [1, 0] : [0, 1]) {
        rates[at].push(wrk(builds[at].urls[path], SECONDS, KEYS).perSecond);
        await drain(builds[at].server);
      }
    }
    rows.push([name, ...rates.map((it) => spread(it)), ratioByRound(rates[1], rates[0])]);
  }
  printTable(["Requests a second", "Quick build", "Release build", "Ratio"], rows);
} finally {
  service.kill();
  await Promise.all(builds.map(({ server }) => server.stop()));
  rmSync(folder, { recursive: true });
}
