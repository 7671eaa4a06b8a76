import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";

import { expect, test } from "./support/fixtures.js";
import { freePort } from "./support/ports.js";
import { ROOT } from "./support/server.js";

// Both use Trunk's one build folder, and the first may have to compile the dashboard.
test.describe.configure({ mode: "default", timeout: 15 * 60_000 });

test("a plain trunk build makes a working page", async ({ server, ui, page }, info) => {
  const dist = info.outputPath("dist");
  const script = `source scripts/lib/common.sh; source scripts/lib/wasm.sh
    cargo fetch --locked --quiet && with_wasm trunk build`;
  const env = { ...process.env, TRUNK_OFFLINE: "true", TRUNK_BUILD_DIST: dist };
  await promisify(execFile)("bash", ["-c", script], { cwd: ROOT, env });

  for (const file of readdirSync(dist)) {
    const url = `${server.url}/${file === "index.html" ? "" : file}`;
    await page.route(url, (route) => route.fulfill({ path: join(dist, file) }));
  }
  const wasm = page.waitForResponse(/keywright-dashboard.*\.wasm$/);
  await ui.open(server.link());
  await wasm;
  await ui.draft("Built by Trunk");
  expect(await server.verify(await ui.submit())).toBe(200);
});

test("scripts/dev prints a link to a working page with sample data, and stops cleanly", async ({
  ui,
  page,
}) => {
  const port = await freePort();
  const dev = spawn(join(ROOT, "scripts/dev"), [port], { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(dev, "exit");
  try {
    let link;
    for await (const line of createInterface(dev.stdout)) if ((link = /http\S*#link=\w+/.exec(line))) break;
    dev.stdout.resume();
    const reloader = page.waitForEvent("websocket");
    await ui.open(link[0]);
    await reloader;
    await expect(ui.row("Payroll sync")).toContainText("Personal data");
    await ui.draft("In development");
    expect(await ui.submit()).toHaveLength(24);
  } finally {
    dev.kill();
    await exited;
  }
  await expect(fetch(`http://127.0.0.1:${port}`)).rejects.toThrow();
});
