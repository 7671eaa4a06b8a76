import { execSync } from "node:child_process";

import { expect, test } from "./support/fixtures.js";

const AWKWARD = `a/b [x] <b>&'"$(id)🔑`;

test("an existing key fills the form, and the same request runs as curl", async ({ server, ui, page }) => {
  const key = await server.create(AWKWARD, { expirationInDays: 30, permissions: ["gifts:update"] });
  await ui.open(server.link());
  await ui.press("New key");
  await ui.press("Start from…");
  await page.getByLabel("An existing key").selectOption({ label: AWKWARD });
  await ui.press("Use this key");
  await ui.press("Show as curl");

  const command = await ui.dialog.locator("pre").textContent();
  const made = execSync(command, {
    env: { PATH: process.env.PATH, KEYWRIGHT_API_KEY: key.apiKey },
    stdio: "pipe",
  });
  expect(JSON.parse(made)).toMatchObject({ name: `${AWKWARD} (copy)`, permissions: ["gifts:update"] });
  await page.keyboard.press("Escape");
  await expect(ui.button("Show as curl")).toBeFocused();
});
