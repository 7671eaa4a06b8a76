// The guard, the example's nginx with the gate, and the same nginx without. A second nginx is the API.
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { freePort } from "../tests/e2e/support/ports.js";
import { Keywright, ROOT } from "../tests/e2e/support/server.js";
import { drain, peakMb, seedSql, startNginx, wrk } from "./load.js";
import { printTable, ratioByRound, rounded, spread } from "./report.js";

const ROUNDS = 5;
const SECONDS = 6;
const KEYS = 100_000;

const [api, gated, open] = [await freePort(), await freePort(), await freePort()];
const catalogue = join(ROOT, "examples/shop.catalogue.json");
const guardFlags = ["--guard", `http://127.0.0.1:${api}`, "--guard-listen", "127.0.0.1:0"];
const server = await Keywright.start(["--catalogue", catalogue, ...guardFlags]);
const guard = Number(new URL(await server.nextUrl()).port);

/** @type {(port: number) => string} */
const example = (port) =>
  readFileSync(join(ROOT, "examples/gate.nginx.conf"), "utf8").replace(
    /:(8080|3000|8000);/g,
    (_, usual) => `:${{ 8080: new URL(server.url).port, 3000: api, 8000: port }[usual]};`,
  );

const programs = [
  await startNginx(server.folder, api, `server { listen 127.0.0.1:${api}; return 200 "[]"; }`),
  await startNginx(server.folder, gated, example(gated)),
  await startNginx(server.folder, open, example(open).replace("auth_request /_keywright;", "")),
];
try {
  server.sql(seedSql(KEYS));
  /** @type {Record<number, number[]>} */
  const rates = { [open]: [], [gated]: [], [guard]: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const port of round % 2 ? [guard, gated, open] : [open, gated, guard]) {
      rates[port].push(wrk(`http://127.0.0.1:${port}/v1/products`, SECONDS, KEYS).perSecond);
      await drain(server);
    }
  }
  const beside = (port, peer) => (port === peer ? "" : ratioByRound(rates[port], rates[peer]));
  const row = (name, port) => [name, spread(rates[port]), beside(port, open), beside(port, gated)];
  printTable(
    ["Proxy", "Requests a second", "Beside nginx alone", "Beside nginx with the gate"],
    [row("nginx alone", open), row("nginx with the gate", gated), row("The guard", guard)],
  );
  printTable(["Keywright's peak memory, MB"], [[rounded(peakMb(server))]]);
} finally {
  programs.forEach((program) => program.kill());
  await server.stop();
}
