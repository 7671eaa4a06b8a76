import { join } from "node:path";

import { expect } from "@playwright/test";

import { firstVisitBytes, packageBytes } from "../../bench/sizes.js";
import { test } from "./consumer.js";

test("a first visit, up to the open form, is at most 300 kB on the wire", async ({ server, ui, page }) => {
  const bytes = await firstVisitBytes(page, server.link(), async () => {
    await ui.press("New key");
    await expect(ui.name).toBeVisible();
  });
  expect(bytes).toBeGreaterThan(50_000);
  expect(bytes).toBeLessThanOrEqual(300_000);
});

for (const entry of ["keywright-rules", "keywright-rules/calls"]) {
  test(`the wasm and glue of ${entry} for a browser are at most 68 kB with brotli`, ({ project }) => {
    const bytes = packageBytes(join(project.folder, "node_modules", entry));
    expect(bytes).toBeGreaterThan(10_000);
    expect(bytes).toBeLessThanOrEqual(68_000);
  });
}
