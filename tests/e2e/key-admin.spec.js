// Rotation, keys made by keys, the audit log and leaked secrets.
import { expect, test } from "./support/fixtures.js";
import { KEYS } from "./support/server.js";

const DAY_MS = 86_400_000;

test("rotating on the last day gives a fresh lifetime, and the old key works until it is set to expire", async ({
  server,
  ui,
}) => {
  const accountIds = [server.run("account", "add", "Berlin")];
  const old = await server.create("Billing", { permissions: ["gifts:create", "orders:cancel"], accountIds });
  server.sql(
    `UPDATE api_keys SET created_at = created_at - ${89.5 * DAY_MS}, expires_at = expires_at - ${89.5 * DAY_MS}`,
  );
  await ui.open(server.link());
  await ui.rotate("Billing");
  const secret = await ui.secret.inputValue();
  await ui.shows("The old key keeps its current expiry.");
  expect(ui.creates).toEqual([
    {
      name: "Billing (rotated)",
      expirationInDays: 90,
      enforceMtls: false,
      permissions: old.permissions,
      accountIds,
      keywright: { manageKeys: true, replaces: old.id },
    },
  ]);
  await ui.download("Download .env");
  await ui.press("Done");
  await ui.shows("Rotated “Billing”");
  expect(await server.verify(old.apiKey)).toBe(200);

  await ui.visit("Billing");
  await ui.press("Set to expire");
  await ui.page.getByRole("radio", { name: "Now" }).check();
  await expect(ui.dialog).toContainText("“Billing (old)” is still in use");
  await ui.dialog.getByRole("button", { name: "Set to expire" }).click();
  await expect(ui.dialog).toBeHidden();
  expect([await server.verify(old.apiKey), await server.verify(secret)]).toEqual([401, 200]);
});

test("the keys that a leaked key made are found after it deleted itself", async ({ server, ui, page }) => {
  const leaked = await server.create("Leaky");
  await server.create("Child", {}, leaked.apiKey);
  await server.call("DELETE", `${KEYS}/${leaked.id}`, { secret: leaked.apiKey });
  await ui.open(server.link());
  await page.getByRole("link", { name: "Identify a secret" }).click();
  await page.getByLabel("Leaked secret").fill(leaked.apiKey);
  await ui.press("Identify");
  await ui.press("Review and delete");
  await ui.press("Delete key");
  await ui.shows("Deleted “Child”.");
});

test("the audit log is paged and exported whole, and a key's holder is not offered it", async ({
  server,
  ui,
  page,
}) => {
  const first = await server.create("-First");
  for (let index = 0; index < 25; index++) await server.create(`Key ${index}`, {}, first.apiKey);
  await ui.open(server.link());
  await page.getByRole("link", { name: "Audit log" }).click();
  await expect(ui.rows.first()).toContainText(/Key 24.*Created.*Key “-First”.*products/);
  await ui.press("Older");
  await expect(ui.rows).toHaveText([/-First.*operator/]);
  await ui.press("Newer");
  await expect(ui.rows).toHaveCount(25);
  const lines = (await ui.download("Export CSV")).text.trimEnd().split("\r\n");
  expect(lines).toHaveLength(27);
  expect(lines.at(-1)).toContain(`"created","'-First"`);

  await ui.signOut();
  await ui.signIn(`${server.url}/#/audit`, first.apiKey);
  await expect(page.getByRole("navigation")).toHaveCount(0);
});
