// A key's page, its right to manage keys, and editing, pausing and renewing it.
import { expect, test } from "./support/fixtures.js";
import { KEYS, ROOT } from "./support/server.js";

test("a key from the form manages no keys unless that is ticked, and then it shows", async ({
  server,
  ui,
  page,
}) => {
  await ui.open(server.link());
  await ui.draft("Plain");
  await ui.openAdvanced();
  await page.getByLabel("Note").fill("Ask Ada");
  const plain = await ui.submit();
  await ui.discardSecret();
  await ui.draft("Boss");
  await ui.openAdvanced();
  await page.getByRole("checkbox", { name: "May manage keys" }).check();
  await expect(ui.summary).toContainText("Manage keys");
  const boss = await ui.submit();
  await ui.discardSecret();

  const listing = async (secret) => (await server.call("GET", KEYS, { secret })).status;
  expect([await listing(plain), await listing(boss)]).toEqual([403, 200]);
  await page.getByRole("checkbox", { name: "Risky 1" }).check();
  await expect(ui.rows).toHaveText([/Boss.*Manages keys/]);

  await page.getByRole("checkbox", { name: "Risky" }).uncheck();
  await ui.rotate("Plain");
  expect(await listing(await ui.secret.inputValue())).toBe(403);
  expect(ui.creates.at(-1).keywright.note).toBe("Ask Ada");
});

test("a key that may renew itself shows as such in the form, the list, a rotation and the audit log", async ({
  server,
  ui,
  page,
}) => {
  await server.create("Plain", { keywright: { manageKeys: false } });
  await ui.open(server.link());
  await ui.draft("Nightly");
  await ui.openAdvanced();
  await page.getByRole("checkbox", { name: "May renew itself" }).check();
  await expect(ui.summary).toContainText("Renews itself");
  const secret = await ui.submit();
  await ui.discardSecret();

  await page.getByRole("checkbox", { name: "Risky 1" }).check();
  await expect(ui.rows).toHaveText([/Nightly.*Renews itself/]);
  await page.getByRole("checkbox", { name: "Risky" }).uncheck();
  await ui.search.fill("renews");
  await expect(ui.rows).toHaveText([/Nightly/]);
  await ui.press("Rotate Nightly");
  await expect(ui.dialog).toContainText("It may renew itself too");
  await ui.press("Cancel");

  await ui.visit("Identify a secret");
  await page.getByLabel("Leaked secret").fill(secret);
  await ui.press("Identify");
  await ui.shows("It may renew itself too");

  await ui.visit("Audit log");
  await expect(ui.row("Nightly")).toContainText("Renews itself");
  await expect(ui.row("Plain")).not.toContainText("Renews itself");
  const { text } = await ui.download("Export CSV");
  expect(text).toMatch(/May manage keys"?,"?May renew itself/);
  expect(text).toMatch(/Nightly.*no"?,"?yes/);
  expect(text).not.toMatch(/Plain.*yes/);
});

test("a dialog that stops a key says what it could not check", async ({ server, ui, page }) => {
  const parent = await server.create("Parent");
  await server.create("Child", {}, parent.apiKey);
  await server.create("Parent (rotated)", { keywright: { replaces: parent.id } });
  const [usage, list] = ["**/keywright/v1/usage*", "**/keywright/v1/keys?*"];
  const fail = (route) =>
    route.fulfill({ status: 500, json: { status: 500, errorCode: "INTERNAL", message: "It broke." } });
  await ui.open(server.link());
  await ui.visit("Parent");
  await page.route(usage, fail);

  for (const action of ["Pause", "Finish rotation"]) {
    await ui.press(action);
    await expect(ui.dialog).toContainText("could not check whether this key is still in use");
    await ui.press("Cancel");
  }
  await ui.press("Delete");
  await expect(ui.dialog).toContainText(/could not check .* still in use, or has made other keys.*It broke/);

  await page.unroute(usage);
  await page.route(list, fail);
  await ui.press("Check again");
  await expect(ui.dialog).toContainText("could not check whether this key has made other keys.");

  await page.unroute(list);
  await ui.press("Check again");
  await expect(ui.dialog).not.toContainText("could not check");
  await expect(ui.dialog).toContainText(/is still in use.*Child/);
});

test("a key's page says why a job stopped, and offers a replacement with the missing scope", async ({
  serve,
  ui,
  page,
}) => {
  const server = await serve(["--catalogue", `${ROOT}/examples/shop.catalogue.json`, "--key-prefix", "shop"]);
  const key = await server.create("Till", { keywright: { note: "<b>Front</b> desk" } });
  const headers = { "x-api-key": key.apiKey };
  for (const path of ["products", "shops/1/orders", "shops/2/orders"])
    await fetch(`${server.url}/keywright/v1/gate/v1/${path}`, { headers });
  await ui.open(server.link());
  await page.goto(`${server.url}/#/keys/${key.id}`);
  await page.reload();

  await expect(ui.section("Details")).toContainText(
    new RegExp(`<b>Front</b> desk.*Created by.*operator.*…${key.apiKey.slice(-4)}`),
  );
  await expect(ui.section("Usage")).toContainText("3 requests (2 refused) in the last 30 days");
  await expect(ui.section("Refused requests")).toContainText(
    /GET \/shops\/\{shop\}\/orders.*Missing scope orders:read.*2 times/,
  );
  await expect(ui.section("Being refused")).toBeInViewport();
  await expect(ui.section("Status")).toContainText("Being refused");
  await ui.press("Add scope");
  await expect(ui.dialog.getByRole("row")).toHaveText([
    /Before 1 scope.*After 2 scopes/,
    /orders:read.*Refused 2 times.*Added/,
    "Unchanged: products:read",
  ]);
  await ui.press("Rotate key");
  expect(await server.verify(await ui.secret.inputValue(), "scope=orders:read&scope=products:read")).toBe(
    200,
  );
  await ui.download("Download .env");
  await ui.press("Done");
  await expect(ui.section("Related keys")).toContainText("ReplacesTill (old)");
  await ui.visit("Till (old)");
  await expect(ui.section("Refused requests")).toBeVisible();
  await expect(page.getByRole("button", { name: /Add scope/ })).toHaveCount(0);
});

test("a key is renamed, noted, paused and resumed, and its history says so", async ({ server, ui, page }) => {
  const [key] = [await server.create("Billing"), await server.create("Taken")];
  await ui.open(server.link());
  await ui.visit("Billing");
  await ui.press("Edit name and note");
  await ui.name.fill("taken");
  await ui.shows("already has this name");
  await ui.name.fill("Invoices");
  await page.getByLabel("Note", { exact: true }).fill("Monthly");
  await ui.press("Save");
  await expect(page.locator("h1")).toHaveText("Invoices");
  await expect(ui.button("Edit name and note")).toBeFocused();

  await ui.press("Pause");
  await ui.press("Pause key");
  await ui.shows("This key is paused");
  expect(await server.verify(key.apiKey)).toBe(401);
  await ui.press("Resume");
  await expect(ui.section("History").getByRole("listitem")).toHaveText([
    /Resumed/,
    /Paused/,
    /Monthly/,
    /From “Billing” to “Invoices”/,
    /Created/,
  ]);
  expect(await server.verify(key.apiKey)).toBe(200);

  await ui.visit("View all events");
  await expect(ui.rows).toHaveCount(5);
  await page.getByLabel("Action").selectOption("Paused");
  await page.reload();
  await expect(ui.rows).toHaveText([/Invoices.*Paused/]);
  await page.getByLabel("Person").fill("nobody");
  await ui.shows("No event matches");
});

test("a key that expired last night is found, and renewed under its name", async ({ server, ui, page }) => {
  await server.create("Other");
  const old = await server.create("Nightly", { expirationInDays: 30 });
  const body = { expirationDate: new Date(0).toISOString() };
  await server.call("PATCH", `/keywright/v1/keys/${old.id}`, { body });
  await ui.open(server.link());
  await ui.search.fill("nightly");
  await ui.press("Look among expired keys");
  await ui.visit("Nightly");
  await expect(ui.section("History")).toContainText("Expired · Keywright");
  await ui.press("Renew");
  await ui.press("Renew key");
  expect(await server.verify(await ui.secret.inputValue())).toBe(200);
  expect(ui.creates).toMatchObject([
    { name: "Nightly", expirationInDays: 30, keywright: { replaces: old.id } },
  ]);
  await ui.discardSecret();
  await expect(page.getByText("Replaced by")).toBeVisible();
});

test("a leaked key can be paused from where it is identified", async ({ serve, ui, page }) => {
  const server = await serve(["--key-prefix", "acme"]);
  const key = await server.create("Leaky");
  await ui.open(server.link());
  await ui.visit("Identify a secret");
  await page.getByLabel("Leaked secret").fill(`export API_KEY=${key.apiKey}`);
  await ui.press("Identify");
  await ui.press("Pause");
  await ui.press("Pause key");
  await ui.shows("The key is paused");
  expect(await server.verify(key.apiKey)).toBe(401);
  await ui.visit("Leaky");
  await expect(ui.button("Resume")).toBeVisible();
});

test("the list keeps its search through a reload and a visit to a key, and its toolbar stays visible", async ({
  server,
  ui,
  page,
}) => {
  const keys = [];
  for (let index = 0; index < 24; index++)
    keys.push(await server.create(`Key ${index}`, { permissions: ["gifts:create"] }));
  await server.create("Harmless");
  await server.verify(keys[3].apiKey);
  await ui.open(server.link());
  await ui.search.fill("spends money operator");
  await page.getByLabel("Sort").selectOption("Last used first");
  await page.reload();
  await ui.visit("Key 3");
  await ui.visit("All keys");
  await ui.shows("24 of 25 keys");
  await expect(ui.rows.first()).toContainText("Key 3");

  await page.getByRole("checkbox", { name: "Select Key 7" }).check();
  for (const control of [ui.button("Delete selected"), page.getByRole("columnheader", { name: "Name" })])
    await expect(control).toBeInViewport();
  await ui.choose("Key 6", "Delete");
  await ui.pressByKeyboard("Delete key");
  await expect(ui.link("Key 7")).toBeFocused();

  await ui.search.fill(keys[0].apiKey);
  expect(page.url()).not.toContain(keys[0].apiKey);
});

test("on a phone the form's button and its accounts are in reach, and accounts can be browsed", async ({
  server,
  ui,
  page,
}) => {
  server.addAccounts(25);
  await page.setViewportSize({ width: 390, height: 800 });
  await ui.open(server.link());
  await ui.press("New key");
  for (const control of [ui.button("Create key"), page.getByRole("radio", { name: "All accounts" })])
    await expect(control).toBeInViewport();
  await page.getByRole("radio", { name: "Specific accounts" }).check();
  await ui.press("Show more");
  await expect(page.locator("#accounts-error")).toBeEmpty();
  await page.getByRole("checkbox", { name: "Store 0025" }).check();
});

test("a part of the page that does not load says so, and loads on the next try", async ({
  server,
  ui,
  page,
}) => {
  await server.create("Billing");
  await ui.open(server.link());
  await expect(ui.row("Billing")).toBeVisible();
  await page.route(/\.wasm$/, (route) => route.abort());
  await ui.visit("Billing");
  await ui.shows("This part of the page did not load");
  await page.unrouteAll();
  await ui.press("Try again");
  await expect(page.locator("h1")).toHaveText("Billing");
});
