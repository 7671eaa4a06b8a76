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

test("a huge name does not widen the page", async ({ server, ui, page }) => {
  await ui.open(server.link());
  await ui.draft("x".repeat(10_000));
  await ui.shows("200 characters or fewer");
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
