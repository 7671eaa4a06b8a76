import { execFile } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";

import { axeViolations } from "./support/axe.js";
import { expect, test } from "./support/fixtures.js";
import { ROOT } from "./support/server.js";

const SHOP = ["--catalogue", join(ROOT, "examples/shop.catalogue.json")];

test("an API's own scopes go from presets to a key, its first call, its usage and a replacement with fewer scopes", async ({
  serve,
  ui,
  page,
}) => {
  const server = await serve(SHOP);
  await ui.open(server.link());
  await ui.draft("Till", "refunds:create");
  await ui.press("Storefront");
  await ui.press("Reporting");
  await ui.scope("orders:read").uncheck();
  await expect(ui.summary).toContainText(
    /Read products.*Read orders.*Place and cancel.*Spends money.*Destructive/,
  );
  await ui.summary.getByText("Allows 6 of 6 endpoints").click();
  await ui.shows("POST /shops/{shop}/orders/{id}:refund");
  const secret = await ui.submit();
  expect(ui.creates[0].permissions.sort()).toEqual(["orders:write", "products:read", "refunds:create"]);

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await ui.press("Copy command");
  await ui.shows("Copied");
  const api = createServer((request, answer) => answer.end(`${request.url} ${request.headers["x-api-key"]}`));
  await once(api.listen(0, "127.0.0.1"), "listening");
  const env = {
    PATH: process.env.PATH,
    KEYWRIGHT_API_KEY: secret,
    API_URL: `http://127.0.0.1:${api.address().port}`,
  };
  const called = await promisify(execFile)("sh", ["-c", await ui.clipboard()], { env }).finally(() =>
    api.close(),
  );
  expect(called.stdout).toBe(`/v1/products ${secret}`);
  // Copying the command has not saved the secret.
  await ui.discardSecret();

  expect(await server.verify(secret, "scope=orders:read")).toBe(200);
  await ui.visit("Till");
  await ui.shows("Used only as orders:read");
  await ui.press("Remove unused scopes");
  await ui.press("Rotate key");
  await expect(ui.secret).toBeVisible();
  expect(ui.creates[1].permissions).toEqual(["orders:read"]);
  await ui.discardSecret();
  await page.getByRole("link", { name: "Audit log" }).click();
  await ui.shows("Place and cancel orders");
});

test("the result of seven pasted calls can be used without scrolling", async ({ server, ui, page }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  await ui.open(server.link());
  await ui.press("New key");
  const paths = ["gifts", "campaigns", "recipients", "products", "accounts", "collections/budgets", "nope"];
  await ui.paste(ui.calls, paths.map((path) => `GET /v2/${path}`).join("\n"));
  await expect(ui.button("Use these scopes")).toBeInViewport({ ratio: 1 });
  await ui.press("Use these scopes");
  await expect(page.getByRole("checkbox", { checked: true })).toHaveCount(6);
  await expect(ui.calls).toHaveValue("");
});

test("a scope that allows no endpoint is pointed out before the key is made", async ({ serve, ui, page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await ui.open((await serve(SHOP)).link());
  await ui.draft("Refunds", "refunds:create");
  await expect(ui.summary).toContainText("refunds:create allows no endpoint without orders:read.");
  const flag = page.getByText("A selected scope allows no endpoint");
  await expect(flag).toBeInViewport();
  await ui.scope("orders:read").check();
  await expect(ui.summary).toContainText("Allows 3 of 6 endpoints");
  await expect(flag).toBeHidden();
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 320],
]) {
  test(`300 long scopes can be searched, stay text, pass axe and fit at ${width} px`, async ({
    serve,
    ui,
    page,
  }, info) => {
    test.slow();
    const markup = '<img src=x onerror="throw 1">';
    const scopes = Array.from({ length: 300 }, (_, n) => ({
      id: `https://api.example/auth/a_long_name_for_a_resource.number${n}.readonly`,
      ...(n % 2 && { description: `read ${markup}` }),
      ...(n % 7 && { group: `${markup} ${Math.floor(n / 20)}` }),
    }));
    const routes = scopes.map(({ id }, n) => ({
      method: "GET",
      path: `/things/${n}`,
      summary: markup,
      anyOf: [[id]],
    }));
    const file = info.outputPath("many.json");
    writeFileSync(
      file,
      JSON.stringify({ scopes, routes, presets: [{ title: markup, scopes: [scopes[1].id] }] }),
    );
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const check = async (screen) => {
      await page.mouse.move(0, 0);
      await page.screenshot({ path: info.outputPath(`${screen}.png`), fullPage: screen === "form" });
      expect(await axeViolations(page)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    };

    await ui.open((await serve(["--catalogue", file])).link());
    await ui.draft("Many", "number7.readonly");
    await ui.press(markup);
    const search = page.getByRole("searchbox", { name: "Search scopes" });
    await search.fill("number29");
    await search.press("Enter");
    await ui.shows("11 of 300 scopes match, 2 selected");
    await ui.scope("number298").check();
    await ui.summary.getByText("Allows 3 of 300 endpoints").click();
    await ui.shows("GET /things/298");
    await check("form");
    await expect(page.locator(".scope-label").filter({ hasText: "https:" })).toHaveCount(0);
    await search.fill("");
    await ui.press("Collapse all");
    await expect(page.getByRole("checkbox")).toHaveCount(0);
    await search.fill("get /things/123");
    await expect(page.getByRole("checkbox")).toHaveAccessibleName(/number123/);
    await ui.calls.fill("GET /things/5\nGET /nope");
    await ui.shows("Not matched");
    await check("calls");
    await ui.press("Discard");
    await ui.submit();
    await expect(page.locator("img")).toHaveCount(0);
    expect(ui.creates.map((it) => it.permissions.length)).toEqual([3]);
  });
}
