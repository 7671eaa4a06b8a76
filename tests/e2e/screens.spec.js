// Walks every screen, and leaves a screenshot of each in test-results.
import { axeViolations } from "./support/axe.js";
import { expect, test } from "./support/fixtures.js";
import { KEYS } from "./support/server.js";

async function addSampleKeys(server) {
  const accountIds = ["Berlin office", "New York office", "Field sales"].map((name) =>
    server.run("account", "add", name),
  );
  await server.create("x".repeat(200), { accountIds });
  await server.create("Finance warehouse", {
    enforceMtls: true,
    keywright: { manageKeys: false },
    permissions: ["billingMethods:read", "orders:read:masked"],
  });
  await server.create("Old storefront", { expirationInDays: 30 });
  const permissions = ["recipients:create", "recipients:read:unmasked", "recipients:delete", "gifts:create"];
  const key = await server.create("Payroll sync", {
    permissions,
    accountIds: accountIds.slice(0, 1),
    keywright: { note: "Runs nightly from the HR system. Ask People Ops.", requestsPerMinute: 600 },
  });
  await server.create(
    "Birthday gifts",
    { permissions: ["gifts:create"], accountIds: accountIds.slice(0, 1) },
    key.apiKey,
  );
  await server.verify(key.apiKey, "scope=recipients:create");
  await server.verify(key.apiKey, "scope=orders:create");
  server.sql(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 27)
    INSERT INTO key_days SELECT '${key.id}', ${Math.floor(Date.now() / 86_400_000)} - i, 40 + i * 37 % 90, i % 9 / 8 * 12 FROM n`);
  server.sql("UPDATE api_keys SET expires_at = expires_at - 25 * 86400000 WHERE name = 'Old storefront'");
  return key;
}

for (const colorScheme of ["light", "dark"]) {
  for (const width of [1280, 320]) {
    test(`every screen passes axe and fits, ${colorScheme} at ${width} px`, async ({
      server,
      serve,
      ui,
      page,
    }, info) => {
      test.slow();
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      const check = async (screen, text) => {
        await ui.shows(text);
        await page.mouse.move(0, 0);
        await page.screenshot({
          path: info.outputPath(`${screen}.png`),
          fullPage: !(await ui.dialog.isVisible()),
        });
        const violations = await axeViolations(page, { rules: { "target-size": { enabled: true } } });
        expect
          .soft(
            violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
            screen,
          )
          .toEqual([]);
        const overflows = () =>
          [document.documentElement, ...document.querySelectorAll("dialog")].some(
            (it) => it.scrollWidth > it.clientWidth,
          );
        expect.soft(await page.evaluate(overflows), `${screen} scrolls sideways`).toBe(false);
      };

      await page.goto(server.url);
      await ui.enter("wrong");
      await check("sign-in", "not accepted");
      await ui.enter(server.run("token", "--role", "member"));
      await check("member", "for owners and tools admins");
      await ui.signOut();
      await ui.enter(server.run("token"));
      await check("empty", "No keys yet");

      const key = await addSampleKeys(server);
      await page.reload();
      await page.getByRole("checkbox", { name: "Select Old storefront" }).check();
      await check("list", "Just now");
      await ui.visit("Payroll sync");
      await ui.shows("View all events");
      await check("key", "Refused requests");
      for (const [screen, button, text] of [
        ["delete", "Delete", "Also delete"],
        ["pause", "Pause", "still in use"],
        ["edit", "Edit name and note", "Note"],
        ["restrictions", "Edit restrictions", "Requests per minute"],
        ["restrict-to-addresses", "Restrict to these addresses", "127.0.0.1"],
        ["rotate", "Rotate", "Old key expires"],
        ["remove-scopes", "Remove unused scopes", "Never used"],
        ["add-scope", "Add scope", "Refused once"],
      ]) {
        await ui.press(button);
        await expect(ui.dialog).toContainText(text);
        await check(screen, "Cancel");
        await ui.press("Cancel");
      }
      await ui.visit("All keys");
      await ui.rotate("Old storefront");
      await ui.download("Download .env");
      await check("rotation-secret", "When you press Done");
      await ui.press("Change");
      await check("rotation-change", "Old key expires");
      await ui.press("Done");
      await ui.visit("Old storefront (old)");
      await check("old-key", "Today: 0 requests");
      await ui.press("Change expiry");
      await check("set-to-expire", "It is set to expire on");
      await ui.press("Cancel");
      await ui.press("Delete");
      await ui.press("Delete key");
      await expect(ui.dialog).toBeHidden();
      await ui.visit("All keys");
      await page.getByRole("radio", { name: "Deleted" }).check();
      await check("deleted", "Just now");
      await page.getByRole("radio", { name: "Active" }).check();

      await ui.press("New key");
      await check("form", "No permissions yet");
      await ui.press("Start from…");
      await ui.press("Use this JSON");
      await check("start-from", "The input is empty");
      await ui.press("Close");
      await ui.name.fill("payroll sync");
      await ui.press("Send gifts");
      await ui.scope("recipients:read:unmasked").check();
      await page.getByRole("radio", { name: "Specific accounts" }).check();
      await page.getByRole("checkbox", { name: "Berlin office" }).check();
      await ui.openAdvanced();
      await page.getByRole("checkbox", { name: "Require mTLS" }).check();
      await page.getByLabel("Allowed IP addresses").fill("2001:db8:85a3:8d3:1319:8a2e:370:7348, 10.1.2.3/8");
      await page.getByLabel("Requests per minute").fill("600");
      await check("form-filled", "already has this name");
      await ui.press("Use 10.0.0.0/8");
      await ui.name.fill("Anniversary gifts");
      await ui.press("Show as curl");
      await check("curl", "Copy command");
      await ui.press("Close");
      await ui.onCreate((route) => route.fulfill({ status: 429, headers: { "retry-after": "600" } }));
      await ui.press("Create key");
      await check("waiting", "Trying again");
      await ui.press("Stop waiting");
      await ui.shows("was not created");
      await ui.onCreate((route) => route.fetch().then(() => route.abort()));
      await ui.press("Create key");
      await check("lost", "secret is lost");
      await ui.press("Delete it and create again");
      await check("secret", "Your key is ready");
      await ui.press("Done");
      await check("secret-unsaved", "Close anyway?");
      await ui.press("Close without saving");
      await ui.onCreate((route) => route.abort());
      await ui.rotate("Payroll sync");
      await check("rotation-failed", "may or may not have been made");
      await ui.press("Dismiss");
      await ui.onCreate(async (route) => route.fulfill({ json: await server.create("Other") }));
      await ui.rotate("Payroll sync");
      await check("mismatch", "not the key you asked for");
      await ui.discardSecret();

      await page.getByRole("link", { name: "Audit log" }).click();
      await check("audit", "Birthday gifts");
      await page.getByRole("link", { name: "Identify a secret" }).click();
      await page.getByLabel("Leaked secret").fill(key.apiKey);
      await ui.press("Identify");
      await check("identify", "The key is active");
      await ui.visit("People");
      await check("people-empty", "Nobody is listed yet");
      await page.getByLabel("Email address").fill("ada@example.com");
      await ui.press("Add person");
      await check("invitation", "Copy link");
      await ui.press("Done");
      await check("people", "0 live keys");
      await ui.press("Remove ada@example.com");
      await check("remove-person", "end at once");
      await ui.press("Cancel");
      await ui.visit("Company");
      await check("company", "Field sales");

      await page.route(`**${KEYS}*`, (route) => route.abort());
      await page.goto(server.url);
      await check("list-error", "could not be loaded");
      await page.unrouteAll();

      const oidc = [
        "--oidc-issuer",
        "https://id.example.com",
        "--oidc-client-id",
        "a",
        "--oidc-client-secret",
        "b",
      ];
      const team = await serve([...oidc, "--smtp-url", "smtp://127.0.0.1:1", "--mail-from", "a@example.com"]);
      await page.goto(team.url);
      await check("team-sign-in", "Email me a link");

      const relay = await serve(["--upstream", server.url]);
      await page.goto(relay.url);
      await check("relay-sign-in", "Use a Snappy API key");
      await ui.enter(key.apiKey);
      await ui.press("New key");
      await check("relay-form", "Snappy will decide");
      await page.route(/\.wasm$/, (route) => route.abort());
      await page.reload();
      await check("no-wasm", "could not start");
    });
  }
}

test("with forced colours, state still shows", async ({ server, ui, page }, info) => {
  await page.emulateMedia({ forcedColors: "active" });
  await addSampleKeys(server);
  await ui.open(server.link());
  await page.getByRole("checkbox", { name: "Risky" }).check();
  await ui.choose("Birthday gifts", "Delete");
  await ui.press("Delete key");
  await expect(page.locator(".toast .status")).toHaveCSS("border-top-width", "1px");
  await expect(page.getByRole("link", { name: "Keys" })).toHaveCSS("border-bottom-width", "2px");
  await expect(page.getByRole("link", { name: "Audit log" })).toHaveCSS("border-bottom-width", "0px");
  const logo = await page
    .locator(".brand")
    .evaluate((it) => getComputedStyle(it, "::before").backgroundColor);
  await expect(page.locator("body")).toHaveCSS("color", logo);
  await page.screenshot({ path: info.outputPath("forced-colours.png") });
});
