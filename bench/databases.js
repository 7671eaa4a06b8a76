// Starts servers with keys in them, on each database.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { Keywright, ROOT } from "../tests/e2e/support/server.js";

/**
 * Starts a server on a new database, and runs `sql` there.
 * @typedef {(flags: string[], sql: string) => Promise<Keywright>} Start
 */

/** @type {(url: string, input: string) => void} */
export function psql(url, input) {
  execFileSync("psql", ["-q", "-v", "ON_ERROR_STOP=1", url], { input });
}

/**
 * Runs `measure` with a throwaway PostgreSQL. `createDatabase` returns the URL of an empty database there.
 * @type {(measure: (start: Start, createDatabase: () => string) => Promise<void>) => Promise<void>}
 */
export async function onPostgres(measure) {
  const folder = mkdtempSync(join(tmpdir(), "keywright-postgres-"));
  /** @type {(action: string) => string} */
  const postgres = (action) =>
    execFileSync(join(ROOT, "scripts/lib/postgres"), [action, folder], { encoding: "utf8" }).trim();
  const template = postgres("start");
  let count = 0;
  const createDatabase = () => {
    const name = `bench${++count}`;
    psql(template.replace("DATABASE", "postgres"), `CREATE DATABASE ${name}`);
    return template.replace("DATABASE", name);
  };
  /** @type {Start} */
  const start = async (flags, sql) => {
    const databaseUrl = createDatabase();
    const server = await Keywright.start(flags, { databaseUrl });
    psql(databaseUrl, sql);
    return server;
  };
  try {
    await measure(start, createDatabase);
  } finally {
    postgres("stop");
    rmSync(folder, { recursive: true });
  }
}

/**
 * Runs `measure` for SQLite and then for PostgreSQL.
 * @type {(measure: (title: string, start: Start) => Promise<void>) => Promise<void>}
 */
export async function onBothDatabases(measure) {
  await measure("SQLite", async (flags, sql) => {
    const server = await Keywright.start(flags);
    server.sql(sql);
    return server;
  });
  await onPostgres((start) => measure("PostgreSQL", start));
}
