import { execSync } from "node:child_process";

import { Dashboard } from "./support/dashboard.js";
import { expect, test } from "./support/fixtures.js";
import { withResolvers } from "./support/promises.js";

test("a key made in the form works with curl, and has what was chosen", async ({ server, ui, page }) => {
  const account = server.run("account", "add", "Berlin");
  await ui.open(server.link());
  await ui.draft("Payroll sync", "gifts:create");
  await page.getByRole("radio", { name: "30 days" }).check();
  await page.getByRole("radio", { name: "Specific accounts" }).check();
  await page.getByRole("checkbox", { name: "Berlin" }).check();
  await expect(ui.summary).toContainText(/Berlin.*Send gifts.*gifts:create.*Spends money/);
  const secret = await ui.submit();

  expect(ui.creates).toEqual([
    {
      name: "Payroll sync",
      expirationInDays: 30,
      enforceMtls: false,
      permissions: ["gifts:create"],
      accountIds: [account],
      keywright: { manageKeys: false },
    },
  ]);
  const snippet = await ui.dialog.locator("pre").textContent();
  expect(snippet).toContain("verify?scope=gifts:create");
  const verified = execSync(snippet, {
    env: { PATH: process.env.PATH, KEYWRIGHT_API_KEY: secret },
    stdio: "pipe",
  });
  expect(JSON.parse(verified).id).toBe((await server.keys())[0].id);
});

test("no scopes and no accounts are blocked with a reason, and nothing is sent", async ({
  server,
  ui,
  page,
}) => {
  await ui.open(server.link());
  await ui.draft("Empty");
  await ui.scope("products:read").uncheck();
  await page.getByRole("radio", { name: "Specific accounts" }).check();
  await ui.press("Create key");
  await expect(page.getByRole("group", { name: "Accounts", exact: true }).first()).toBeFocused();
  await ui.shows("Choose at least one scope.");
  await ui.shows("Choose at least one account.");
  expect(ui.creates).toEqual([]);
});

test("blank, look-alike and huge names are refused as they are typed", async ({ server, ui, page }) => {
  await server.create("Billing");
  await ui.open(server.link());
  await ui.press("New key");
  for (const [name, reason] of [
    ["   ", /Give the key a name/],
    [" Billing ", /already has this name/],
    ["Billing 2", ""],
    ["billing", /already has this name/],
    ["x".repeat(10_000), /200 characters or fewer/],
  ]) {
    await ui.name.fill(name);
    await expect(ui.name).toHaveAccessibleDescription(reason);
    await expect(ui.name).toHaveValue(name);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
});

test("a double click and Enter during a slow answer send one request", async ({ server, ui }) => {
  await ui.open(server.link());
  await ui.draft("Once");
  const { promise: released, resolve: release } = withResolvers();
  await ui.onCreate((route) => released.then(() => route.continue()));
  await ui.button("Create key").dblclick();
  await ui.name.press("Enter");
  await ui.shows("Creating the key…");
  await expect(ui.button("Sign out")).toBeDisabled();
  await ui.page.getByRole("link", { name: "Audit log" }).click();
  await ui.shows("One moment");
  release();
  await expect(ui.secret).toBeVisible();
  expect(ui.creates).toHaveLength(1);
});

test("the same name from two tabs: the second gets the error on its field", async ({
  server,
  ui,
  context,
}) => {
  await ui.open(server.link());
  const second = new Dashboard(await context.newPage());
  await second.open(server.url);
  await second.draft("Twin", "gifts:create");
  await ui.draft("Twin");
  const secret = await ui.submit();

  await second.press("Create key");
  await expect(second.name).toHaveAccessibleDescription(/already has this name/);
  await expect(second.name).toBeFocused();
  expect(await server.verify(secret, "scope=products:read")).toBe(200);
});

test("with 99 active keys and 5 expired it works; at the limit it says what to do", async ({
  server,
  ui,
}) => {
  for (let index = 0; index < 5; index++) await server.create(`Expired ${index}`);
  server.sql("UPDATE api_keys SET expires_at = created_at");
  for (let index = 0; index < 99; index++) await server.create(`Key ${index}`);
  await ui.open(server.link());
  await ui.draft("The last");
  await ui.submit();
  await ui.discardSecret();
  await ui.shows("100 of 100 keys");

  await ui.draft("One more");
  await ui.press("Create key");
  await expect(ui.page.getByRole("alert")).toBeFocused();
  await ui.press("Go to the list");
  await ui.search.fill("Key 1");
  await ui.press("Rotate Key 1");
  await ui.shows(/Delete one that is no longer needed/);
  expect(ui.creates).toHaveLength(1);
  expect(await server.names()).toHaveLength(100);
});

test("a key's holder can choose only what it can grant", async ({ server, ui, page }) => {
  const account = server.run("account", "add", "Berlin");
  const key = await server.create("Mine", { permissions: ["gifts:read:unmasked"], accountIds: [account] });
  await ui.signIn(server.url, key.apiKey);
  await ui.press("New key");
  await ui.name.fill("Child");
  await expect(page.getByRole("radio", { name: /All accounts.*limited/ })).toBeDisabled();
  await ui.press("Send gifts");
  await ui.shows("Left out, as you cannot grant them: gifts:create and campaigns:read.");
  await page.getByRole("checkbox", { name: account }).check();
  await ui.submit();
  expect(ui.creates).toMatchObject([{ permissions: ["gifts:read:masked"], accountIds: [account] }]);
});

test("the form follows the server's policy, and warns of an mTLS key it could not accept", async ({
  serve,
  ui,
  page,
}) => {
  const server = await serve(["--any-expiry", "--max-active-keys", "3"]);
  await ui.open(server.link());
  await ui.shows("0 of 3 keys");
  await ui.draft("Brief");
  await ui.openAdvanced();
  await page.getByRole("checkbox", { name: "Require mTLS" }).check();
  await ui.shows("no way to verify client certificates");
  const days = page.getByLabel("Or any number of days");
  await days.fill("");
  await ui.shows("from 0.00069 to 365");
  await days.pressSequentially("0.05");
  await ui.submit();
  expect(ui.creates).toMatchObject([{ expirationInDays: 0.05, enforceMtls: true }]);
});

test("among 1,000 accounts, some are found by search and some pasted", async ({ server, ui, page }) => {
  server.addAccounts(1000);
  await ui.open(server.link());
  await ui.draft("Stores");
  await page.getByRole("radio", { name: "Specific accounts" }).check();
  await ui.shows("Showing 8 of 1001");
  const finder = page.getByLabel("Find accounts");
  await ui.paste(finder, "store 1000");
  await page.getByRole("checkbox", { name: "Store 1000" }).check();
  // The lines are used again, and a tick stays with its account.
  const lines = page.locator(".matches").getByRole("checkbox");
  await expect(lines).toHaveCount(1);
  await finder.fill("store 000");
  await expect(lines).toHaveCount(8);
  await expect(lines.first()).not.toBeChecked();
  await finder.fill("");
  await ui.paste(finder, '"acc0007";\tacc0008,\r\n nope1 ');
  await ui.shows(`"nope1" is not one of the company's accounts`);
  await ui.press("Remove nope1");
  await ui.paste(finder, "nope2");
  await ui.press("Remove nope2");

  await ui.paste(ui.calls, "'GIFTS:READ:UNMASKED'\norder:create");
  await ui.press("Add to selected");
  await ui.press("Use orders:create");
  await ui.press("Use gifts:read:masked");
  await ui.submit();
  expect(ui.creates).toMatchObject([
    {
      accountIds: ["acc1000", "acc0007", "acc0008"],
      permissions: ["products:read", "orders:create", "gifts:read:masked"],
    },
  ]);
});

test("by keyboard alone, with an input method, and with each step announced", async ({
  server,
  ui,
  page,
}) => {
  const tabTo = async (target) => {
    for (let presses = 0; presses < 60; presses++) {
      if (await target.evaluate((it) => it === document.activeElement)) return;
      await page.keyboard.press("Tab");
    }
    throw new Error("Tab never reached it");
  };
  await ui.open(server.link());
  await tabTo(ui.button("New key"));
  await page.keyboard.press("Enter");
  await expect(ui.name).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.locator("[aria-live]", { hasText: "Give the key a name." })).toBeVisible();

  const devtools = await page.context().newCDPSession(page);
  for (const text of ["k", "か", "かぎ"]) {
    await devtools.send("Input.imeSetComposition", {
      text,
      selectionStart: text.length,
      selectionEnd: text.length,
    });
  }
  await devtools.send("Input.insertText", { text: "鍵" });
  await expect(ui.name).toHaveValue("鍵");
  await tabTo(ui.scope("gifts:update"));
  await page.keyboard.press("Space");
  await tabTo(ui.button("Create key"));
  await page.keyboard.press("Enter");

  await expect(page.getByRole("heading", { name: "Your key is ready" })).toBeFocused();
  await tabTo(ui.button("Copy"));
  await page.keyboard.press("Enter");
  await expect(ui.dialog.getByRole("status")).toHaveText("Copied to the clipboard.");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("heading", { name: "API keys" })).toBeFocused();
});

test("no field invites a browser to fill in a saved login", async ({ server, ui, page }) => {
  const fillable = page.locator(
    "input[type=password], input:is([type=text], :not([type])):not([autocomplete=off])",
  );
  await page.goto(server.url);
  await expect(page.getByLabel("API key or token")).toHaveValue("");
  await expect(fillable).toHaveCount(0);
  await ui.enter(server.run("token"));
  await ui.draft("Mine");
  await expect(fillable).toHaveCount(0);
  await ui.submit();
  await ui.press("Hide");
  await expect(fillable).toHaveCount(0);
});

test("the result of a paste or a submit is visible, on a phone too", async ({ server, ui, page }) => {
  server.addAccounts(20);
  await page.setViewportSize({ width: 390, height: 500 });
  await ui.open(server.link());
  await ui.draft("Pasted");
  await ui.paste(ui.calls, "gifts:create, nonsense");
  await expect(ui.button("Use these scopes")).toBeInViewport();
  await ui.press("Use these scopes");
  const complaint = page.getByText('"nonsense" is not a scope');
  await expect(complaint).toBeInViewport();

  await page.getByRole("radio", { name: "Specific accounts" }).check();
  await ui.paste(page.getByLabel("Find accounts"), "nope1");
  await expect(page.getByText('"nope1" is not one of')).toBeInViewport();
  await ui.press("Remove nope1");
  await page.getByRole("radio", { name: "All accounts" }).check();
  await ui.press("Create key");
  await expect(complaint).toBeInViewport();
});

test("presets add to what is selected, show their state, and can be turned off", async ({
  server,
  ui,
  page,
}) => {
  const pressed = page.getByRole("button", { pressed: true });
  await ui.open(server.link());
  await ui.draft("Both", "orders:cancel");
  await ui.press("Clear");
  await expect(page.getByRole("checkbox", { checked: true })).toHaveCount(0);
  await ui.scope("accounts:create").check();
  for (const preset of ["Browse the catalogue", "Send gifts", "Reporting"]) await ui.press(preset);
  await ui.scope("products:read").uncheck();
  await expect(pressed).toHaveText(["Send gifts", "Reporting"]);
  await ui.press("Reporting");
  await expect(pressed).toHaveText(["Send gifts"]);
  await ui.submit();
  expect(ui.creates[0].permissions.join(" ")).toBe(
    "accounts:create collections:read gifts:create gifts:read:masked campaigns:read",
  );
});

test("at 1280 × 800 a read-only key takes a name and one preset, with no scrolling", async ({
  server,
  ui,
  page,
}) => {
  const height = () => page.evaluate(() => document.documentElement.scrollHeight);
  await page.setViewportSize({ width: 1280, height: 800 });
  await ui.open(server.link());
  await ui.press("New key");
  await ui.name.fill("Reports");
  await ui.press("Read only");
  await expect(ui.summary).toContainText("Allows 27 of 41 endpoints");
  const expiry = page.getByRole("radio", { name: "90 days" });
  for (const part of [
    ui.name,
    expiry,
    ui.button("Reporting"),
    ui.calls,
    ui.scope("campaigns:read"),
    ui.button("Create key"),
  ])
    await expect(part).toBeInViewport({ ratio: 1 });
  expect(await page.evaluate(() => scrollY)).toBe(0);
  expect(await height()).toBeLessThanOrEqual(1200);
  const resource = await page.getByRole("group", { name: "Orders" }).boundingBox();
  expect(resource.height).toBeLessThan(40);

  await ui.summary.getByText("Allows 27").click();
  await expect(ui.summary.getByRole("listitem").filter({ hasText: /^(GET|POST) / })).toHaveCount(27);
  await expect(ui.button("Create key")).toBeInViewport({ ratio: 1 });
  await ui.submit();
  expect(ui.creates[0].permissions).toHaveLength(8);
  for (const scope of ui.creates[0].permissions) expect(scope).toMatch(/:read(:masked)?$/);
});

test("a toggle shows its description and its id on hover and on focus, until Escape", async ({
  server,
  ui,
  page,
}) => {
  const tip = page.locator(".about", { hasText: "orders:cancel" });
  const isShown = () => tip.evaluate((it) => getComputedStyle(it).clipPath === "none");
  await ui.open(server.link());
  await ui.press("New key");
  await expect(tip).toHaveText(/Cancel orders.*Destructive/);
  expect(await isShown()).toBe(false);
  await ui.scope("orders:cancel").hover();
  expect(await isShown()).toBe(true);
  await page.keyboard.press("Escape");
  expect(await isShown()).toBe(false);
  await page.mouse.move(0, 0);
  await ui.scope("orders:create").press("Tab");
  expect(await isShown()).toBe(true);
  await page.keyboard.press("Escape");
  expect(await isShown()).toBe(false);
});

test("on a phone, risks are in view whenever the button is", async ({ server, ui, page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await ui.open(server.link());
  await ui.draft("Risky", "recipients:delete");
  await ui.openAdvanced();
  await page.getByRole("checkbox", { name: "May manage keys" }).check();
  await ui.press("Send gifts");
  await expect(ui.button("Create key")).toBeInViewport({ ratio: 1 });
  for (const risk of ["Spends money", "Destructive", "Manages keys"])
    await expect(ui.summary.getByText(risk)).toBeInViewport({ ratio: 1 });
});

test("Advanced opens by itself when one of its fields is set or has an error", async ({
  server,
  ui,
  page,
}) => {
  const note = page.getByLabel("Note");
  await ui.open(server.link());
  await ui.press("New key");
  await expect(note).toBeHidden();
  const request = { name: "Bank", permissions: ["products:read"], enforceMtls: true };
  await page.goto(`${server.url}/#/new?request=${encodeURIComponent(JSON.stringify(request))}`);
  await page.getByRole("checkbox", { name: "Require mTLS" }).uncheck();

  await note.fill("x".repeat(1001));
  await ui.openAdvanced();
  await expect(note).toBeHidden();
  await ui.press("Create key");
  await expect(note).toBeFocused();
  await expect(note).toHaveAccessibleDescription(/Shorten the note/);
  expect(ui.creates).toEqual([]);
});

test("among 100,000 accounts the server searches, and the page says what it cannot check", async ({
  server,
  ui,
  page,
}) => {
  server.addAccounts(100_000);
  await server.create("Far", { accountIds: ["acc77777"] });
  const pages = [];
  page.on("request", (request) => request.url().includes("/v2/accounts") && pages.push(request.url()));
  await ui.open(server.link());
  await expect(ui.row("Far")).toContainText("Store 77777");
  expect(pages).toHaveLength(3);

  await ui.draft("Near");
  await page.getByRole("radio", { name: "Specific accounts" }).check();
  await ui.shows("cannot check pasted ids");
  await ui.paste(page.getByLabel("Find accounts"), "store 98765");
  await page.getByRole("checkbox", { name: "Store 98765" }).check();
  await page.getByLabel("Find accounts").fill("");
  await ui.paste(page.getByLabel("Find accounts"), "acc55555, nope1");
  await ui.shows("Store 55555");
  await ui.press("Create key");
  await ui.shows('"nope1" is not one of');
  await ui.press("Remove nope1");
  await ui.submit();
  expect(ui.creates.at(-1).accountIds).toEqual(["acc98765", "acc55555"]);
});
