// The gate beside verify, with few routes and with many.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { Keywright } from "../tests/e2e/support/server.js";
import { drain, seedSql, VERIFY, wrk } from "./load.js";
import { printTable, ratioByRound, spread } from "./report.js";

/** Many short rounds, so that a write of the usage or a drift of the machine spoils few of them. */
const ROUNDS = 21;
const SECONDS = 1;
const KEYS = 10_000;

const folder = mkdtempSync(join(tmpdir(), "keywright-gate-"));

/** @type {(routes: number) => Promise<string[]>} */
async function measure(routes) {
  const templates = Array.from({ length: routes }, (_, index) => `/things${index}/{id}/parts`);
  const file = join(folder, "catalogue.json");
  const catalogue = {
    scopes: [{ id: "gifts:create" }, { id: "products:read" }],
    routes: templates.map((path) => ({ method: "GET", path, anyOf: [["products:read"]] })),
  };
  writeFileSync(file, JSON.stringify(catalogue));
  const paths = templates.map((path) => `${path.replace("{id}", "42")}?page=2`);

  const server = await Keywright.start(["--catalogue", file]);
  try {
    server.sql(seedSql(KEYS));
    /** @type {number[][]} */
    const [verify, gate] = [[], []];
    const runs = [
      () => verify.push(wrk(server.url + VERIFY, SECONDS, KEYS).perSecond),
      () => gate.push(wrk(`${server.url}/keywright/v1/gate`, SECONDS, KEYS, paths).perSecond),
    ];
    for (let round = 0; round < ROUNDS; round++) {
      for (const run of round % 2 ? runs.toReversed() : runs) {
        run();
        await drain(server);
      }
    }
    return [routes.toLocaleString("en"), spread(verify), spread(gate), ratioByRound(gate, verify)];
  } finally {
    await server.stop();
  }
}

try {
  const rows = [];
  for (const routes of [10, 1_000, 10_000]) rows.push(await measure(routes));
  printTable(["Routes", "Verify, requests a second", "Gate, requests a second", "Ratio"], rows);
} finally {
  rmSync(folder, { recursive: true });
}
