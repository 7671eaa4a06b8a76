import { expect, test } from "./support/fixtures.js";
import { withResolvers } from "./support/promises.js";
import { KEYS } from "./support/server.js";

test("ten keys fit on a laptop's screen, below two that need attention", async ({ server, ui, page }) => {
  const permissions = ["recipients:read:unmasked", "recipients:delete", "gifts:create"];
  const keys = [];
  for (let index = 0; index < 12; index++)
    keys.push(await server.create(`Key ${index}`, { permissions, keywright: { note: "Long. ".repeat(30) } }));
  for (const key of keys.slice(0, 2)) await server.verify(key.apiKey, "scope=orders:create");
  await page.setViewportSize({ width: 1280, height: 800 });
  await ui.open(server.link());
  await expect(ui.section("Needs attention").getByRole("listitem")).toHaveCount(2);
  await expect(ui.rows.nth(9)).toBeInViewport({ ratio: 1 });
  await expect(ui.rows.first()).toContainText(
    new RegExp(`Key 0.*${keys[0].apiKey.slice(-4)}.*Being refused.*Spends money.*Just now.*In 90 days`),
  );
  await expect(ui.rows.nth(2)).toContainText(/Key 11.*Active.*Never used/);
});

test("a row's menu works from the keyboard, and closes when the user goes elsewhere", async ({
  server,
  ui,
  page,
}) => {
  await server.create("Older");
  const key = await server.create("Billing");
  await ui.open(server.link());
  const [button, items] = [ui.menuButton("Billing"), page.getByRole("menuitem")];
  const focusAfter = async (key, name) => {
    await page.keyboard.press(key);
    await expect(page.getByRole("menuitem", { name })).toBeFocused();
  };
  await button.focus();
  await focusAfter("Enter", "Edit name and note");
  await expect(items).toHaveText(["Edit name and note", "Duplicate", "Pause", "Delete"]);
  await focusAfter("ArrowUp", "Delete");
  await focusAfter("Home", "Edit name and note");
  await page.keyboard.press("Escape");
  await expect(button).toBeFocused();
  await expect(button).toHaveAttribute("aria-expanded", "false");

  await focusAfter("Space", "Edit name and note");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("checkbox", { name: "Select Older" })).toBeFocused();
  for (const elsewhere of [button, page.locator("h1")]) {
    await button.click();
    await expect(items.first()).toBeFocused();
    await elsewhere.click();
    await expect(items).toHaveCount(0);
  }

  await button.focus();
  await focusAfter("Enter", "Edit name and note");
  await focusAfter("ArrowDown", "Duplicate");
  await focusAfter("ArrowDown", "Pause");
  await page.keyboard.press("Enter");
  await ui.pressByKeyboard("Pause key");
  await expect(ui.row("Billing")).toContainText("Paused");
  await expect(button).toBeFocused();
  await ui.choose("Billing", "Resume");
  await expect(ui.row("Billing")).toContainText("Active");
  expect(await server.verify(key.apiKey)).toBe(200);
});

test("a new key is shown, whatever search, filter, tab or page would hide it", async ({
  server,
  ui,
  page,
}) => {
  for (let index = 0; index < 26; index++) await server.create(`Key ${index}`);
  await ui.open(server.link());
  const create = async (name) => {
    await ui.draft(name);
    await ui.submit();
    await ui.discardSecret();
    await expect(ui.row(name)).toBeInViewport();
  };
  await ui.search.fill("key");
  await create("Key that matches");
  await expect(ui.search).toHaveValue("key");
  await create("Searched out");
  await page.getByRole("checkbox", { name: "mTLS" }).check();
  await create("Filtered out");
  await page.getByLabel("Sort").selectOption("Oldest first");
  await page.getByRole("radio", { name: "Deleted" }).check();
  await create("On another tab and page");
  await ui.shows("26 to 30 of 30");
});

test("a search reaches every page, and rows that do not match cannot be reached", async ({
  server,
  ui,
  page,
}) => {
  const names = Array.from({ length: 60 }, (_, index) => `Key ${index}${index % 25 ? "" : " special"}`);
  for (const name of names) await server.create(name);
  await ui.open(server.link());
  await ui.search.fill("special");
  await expect(ui.rows).toContainText(["Key 50", "Key 25", "Key 0"]);
  await expect(ui.rows).toHaveCount(3);
  const [upper, lower] = await Promise.all([0, 1].map((at) => ui.rows.nth(at).boundingBox()));
  expect(lower.y).toBeCloseTo(upper.y + upper.height);
  await ui.menuButton("Key 50 special").press("Tab");
  await expect(page.getByRole("checkbox", { name: "Select Key 25 special" })).toBeFocused();

  await ui.search.fill("");
  await ui.shows("1 to 25 of 60");
});

test("with 1,000 keys, paging, search, select-all and export cover every one", async ({
  serve,
  ui,
  page,
}) => {
  const server = await serve(["--max-active-keys", "1000"]);
  await server.create("Key 0");
  server.sql(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 999)
    INSERT INTO api_keys (id, company_id, sequence, name, secret_hash, scopes, enforce_mtls, created_at, expires_at)
    SELECT printf('%024d', i), company_id, 1 + i, 'Key ' || i, i, scopes, 0, created_at + i, expires_at FROM n, api_keys`);
  await ui.open(server.link());
  await expect(ui.rows).toHaveCount(25);
  await ui.press("Next");
  await expect(ui.rows.first()).toContainText("Key 974");
  await expect(ui.rows.first()).toBeInViewport();
  expect((await ui.download("Export CSV")).text.trimEnd().split("\r\n")).toHaveLength(1001);
  await page.getByRole("checkbox", { name: "Select all shown" }).check();
  await ui.shows("1000 keys, 1000 selected");

  await ui.search.fill("key 12");
  await ui.shows("20 of 1000 keys, 20 selected");
  await ui.search.fill("key 1");
  await ui.press("Delete selected");
  await ui.press("Delete keys");
  // The keys are deleted one at a time, which a busy machine may not finish in the usual wait.
  await expect(ui.dialog).toContainText("Deleted 271 of 271 keys.", { timeout: 60_000 });
  expect(await server.names()).toHaveLength(729);
});

test("deleting a key far down the list keeps the user's place", async ({ server, ui, page }) => {
  for (let index = 0; index < 60; index++) await server.create(`Key ${index}`);
  await page.setViewportSize({ width: 360, height: 720 });
  await ui.open(server.link());
  await ui.press("Next");
  await ui.shows("26 to 50 of 60");
  await ui.menuButton("Key 10").scrollIntoViewIfNeeded();
  const place = await ui.row("Key 11").boundingBox();
  await ui.choose("Key 10", "Delete");
  await ui.press("Delete key");
  await ui.shows("26 to 50 of 59");
  expect(await ui.row("Key 11").boundingBox()).toEqual(place);
});

test("an awkward name is shown as typed, exported as text, and deletable", async ({ server, ui }) => {
  const name = `a/b [x] <b>&'"$(id)🔑`;
  await server.create("=HYPERLINK(1)");
  const old = await server.create(name);
  await ui.open(server.link());
  const { text } = await ui.download("Export CSV");
  expect(text.split("\r\n").map((line) => line.split('","')[0])).toEqual([
    '\uFEFF"Name',
    `"${name.replace('"', '""')}`,
    `"'=HYPERLINK(1)`,
    "",
  ]);

  await ui.choose(name, "Delete");
  await ui.press("Cancel");
  await expect(ui.menuButton(name)).toBeFocused();
  await ui.choose(name, "Delete");
  await ui.press("Delete key");
  await expect(ui.row(name)).toBeHidden();
  await ui.draft(name);
  expect([await server.verify(await ui.submit()), await server.verify(old.apiKey)]).toEqual([200, 401]);
});

test("bulk delete gives a result for each key, and warns of the user's own", async ({ server, ui, page }) => {
  await server.create("Weak");
  await server.create("Strong", { permissions: ["gifts:create"] });
  const mine = await server.create("Mine");
  const slowReads = [];
  await page.route("**/usage*", (route) => slowReads.push(route));
  await ui.signIn(server.url, mine.apiKey);
  await page.getByRole("checkbox", { name: "Select all shown" }).check();
  await ui.press("Delete selected");
  await ui.shows("You are signed in with this key");
  await ui.press("Delete keys");

  await ui.shows("Deleted 2 of 3 keys");
  // These now get a 401, which must not take the report away.
  await Promise.all(slowReads.map((route) => route.continue()));
  await expect(page.locator("h1")).toHaveText("Sign in");
  await expect(ui.dialog.getByRole("listitem")).toHaveText([
    /Strong.*Not deleted.*could have created/,
    /Weak.*Deleted/,
    /Mine.*Deleted/,
  ]);
  await ui.press("Close");
  await expect(ui.dialog).toBeHidden();
  expect(await server.names()).toEqual(["Strong"]);
});

test("across a change to summer time, the preview and the list show the same local time", async ({
  server,
  ui,
  page,
}) => {
  // 23:30 in New York, in winter. Ninety days on it is 00:30 on the following date.
  const now = "2027-01-11T04:30:00.000Z";
  await page.route("**/capabilities", async (route) =>
    route.fulfill({ json: { ...(await (await route.fetch()).json()), now } }),
  );
  await page.clock.setFixedTime(0);
  await ui.open(server.link());
  await ui.draft("Spring");
  await ui.shows(/Apr 11, 2027, 12:30\sAM EDT/);
  await ui.submit();
  await ui.discardSecret();

  const shift = `${Date.parse(now)} - created_at`;
  server.sql(`UPDATE api_keys SET expires_at = expires_at + ${shift}, created_at = created_at + ${shift}`);
  await page.reload();
  await expect(ui.row("Spring")).toContainText(/Apr 11, 2027, 12:30\sAM EDT/);
});

test("Back does not hide the result of a deletion", async ({ server, ui, page }) => {
  await Promise.all(["One", "Two"].map((name) => server.create(name)));
  await ui.open(server.link());
  await ui.press("New key");
  await ui.press("Cancel");
  await page.getByRole("checkbox", { name: "Select all shown" }).check();
  await ui.press("Delete selected");

  const { promise: released, resolve: release } = withResolvers();
  await page.route(`**${KEYS}/*`, (route) => released.then(() => route.fulfill({ status: 500 })), {
    times: 1,
  });
  await ui.press("Delete keys");
  await ui.shows("Deleting 1 of 2");
  await page.evaluate(() => history.back());
  await ui.shows("One moment");
  release();
  await ui.shows("Deleted 1 of 2 keys.");
});

test("the export follows the filter and the selection, with the status that the list shows", async ({
  server,
  ui,
  page,
}) => {
  const exported = async () => (await ui.download("Export CSV")).text.trimEnd().split("\r\n").slice(1);
  await server.create("Fine");
  await server.call("DELETE", `${KEYS}/${(await server.create("Gone")).id}`);
  for (const name of ["One", "Two"])
    await server.verify((await server.create(name)).apiKey, "scope=gifts:create");
  await ui.open(server.link());
  await page.getByRole("checkbox", { name: "Needs attention 2" }).check();
  expect(await exported()).toEqual(Array(2).fill(expect.stringContaining('"Being refused"')));
  await page.getByRole("checkbox", { name: "Select One" }).check();
  expect(await exported()).toEqual([expect.stringMatching(/^"One"/)]);

  await page.getByRole("radio", { name: "Deleted" }).check();
  await expect(ui.row("Gone")).toBeVisible();
  const [{ deletedAt }] = (await (await server.call("GET", "/keywright/v1/keys?status=deleted")).json())
    .results;
  expect(await exported()).toEqual([expect.stringMatching(`"Deleted".*"${deletedAt}"$`)]);
});
