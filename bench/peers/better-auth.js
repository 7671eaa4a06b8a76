// better-auth's API-key plugin as an HTTP service, with a process for each core. It creates its tables
// in DATABASE_URL and prints its URL. Any path verifies `X-Api-Key` for `?scope=resource:action`.
import cluster from "node:cluster";
import { randomBytes } from "node:crypto";
import { createServer } from "node:http";
import { availableParallelism } from "node:os";

import { apiKey } from "@better-auth/api-key";
import { betterAuth } from "better-auth";
import { getMigrations } from "better-auth/db/migration";
import pg from "pg";

const database = new pg.Pool({
  connectionString: process.env.DATABASE_URL,
  // No request waits for a connection, and none is closed while Keywright has its turn.
  max: 32,
  idleTimeoutMillis: 0,
  // It updates the key on each request. Keywright's verify does not wait for the disk either.
  options: "-c synchronous_commit=off",
});

const options = {
  database,
  baseURL: "http://127.0.0.1",
  secret: randomBytes(32).toString("hex"),
  telemetry: { enabled: false },
  logger: { disabled: true },
  rateLimit: { enabled: false },
  // Deferred work has started already, and Node lets it finish.
  advanced: { backgroundTasks: { handler() {} } },
  plugins: [apiKey({ rateLimit: { enabled: false }, deferUpdates: true })],
};

if (cluster.isPrimary) {
  // These include the index on the hashed key.
  await (await getMigrations(options)).runMigrations();
  await database.end();
  let starting = availableParallelism();
  cluster.on("listening", (_, { port }) => {
    if (--starting === 0) console.log(`http://127.0.0.1:${port}`);
  });
  cluster.on("exit", () => process.exit(1));
  for (let count = 0; count < starting; count++) cluster.fork();
} else {
  const auth = betterAuth(options);
  createServer(async (request, response) => {
    const [resource, action] = new URLSearchParams(request.url.split("?")[1]).get("scope").split(":");
    const body = { key: request.headers["x-api-key"], permissions: { [resource]: [action] } };
    const { valid, error, key } = await auth.api.verifyApiKey({ body });
    response.statusCode = valid ? 200 : 401;
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify(valid ? { id: key.id, companyId: key.referenceId } : error));
  }).listen(0, "127.0.0.1");
}
