// The page behind a real nginx.
import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";

import { Dashboard } from "./support/dashboard.js";
import { test as base, expect } from "./support/fixtures.js";
import { startNginx } from "./support/nginx.js";

const test = base.extend({
  /** Starts nginx with this site, and gives its URL. */
  behindNginx: async ({ server }, use) => {
    let nginx;
    await use(async (site) => (nginx = await startNginx(server.folder, site)).url);
    nginx.stop();
  },

  /** A server that accepts an auth proxy's tokens, and a token that has an address and no role. */
  access: async ({ serve }, use) => {
    const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const jwks = JSON.stringify({ keys: [publicKey.export({ format: "jwk" })] });
    const listener = createServer((_, answer) => answer.end(jwks)).listen(0, "127.0.0.1");
    await once(listener, "listening");
    const iss = `http://127.0.0.1:${listener.address().port}`;
    const claims = { iss, aud: "tag", email: "ada@example.com", exp: Math.floor(Date.now() / 1000) + 600 };
    const signed = [{ alg: "RS256" }, claims]
      .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
      .join(".");
    await use({
      token: `${signed}.${sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`,
      async serve(flags, companies) {
        const server = await serve([
          "--jwks-url",
          iss,
          "--issuer",
          iss,
          "--audience",
          "tag",
          "--jwt-header",
          "X-Token",
          ...flags,
        ]);
        for (const name of companies) {
          server.token = server.run(
            "token",
            "--company",
            server.run("company", "add", name, "--id", `${name}0001`),
          );
          await server.call("POST", "/keywright/v1/people", { body: { email: claims.email, role: "owner" } });
        }
        return server;
      },
    });
    listener.close();
  },
});

test.describe(() => {
  test.use({ httpCredentials: { username: "ada", password: "word" } });

  test("a sign-in link works behind basic auth", async ({ server, behindNginx, ui }) => {
    writeFileSync(join(server.folder, "users"), "ada:{PLAIN}word\n");
    const url = await behindNginx(
      `auth_basic staff; auth_basic_user_file users; location / { proxy_pass ${server.url}; }`,
    );
    await ui.open(server.link().replace(server.url, url));
    await ui.draft("Behind basic auth");
    expect(await server.verify(await ui.submit())).toBe(200);
  });
});

for (const [way, lapse] of [
  ["redirects to its login", () => "return 302 https://login.invalid/;"],
  ["answers 401 itself", () => "return 401;"],
  ["answers with its login page", () => 'return 200 "<p>Log in</p>";'],
  [
    "forwards an expired token",
    (server) => `set $token "Bearer ${server.run("token", "--expires-in", "0")}";`,
  ],
]) {
  test(`when an auth proxy ${way}, the page says to sign in there and keeps the draft`, async ({
    server,
    behindNginx,
    ui,
    page,
  }) => {
    const lapsed = join(server.folder, "lapsed");
    const url =
      await behindNginx(`default_type text/html; set $token ""; if (-f ${lapsed}) { ${lapse(server)} }
      location / { proxy_set_header Authorization $token; proxy_pass ${server.url}; }`);
    await server.create("Billing");
    await ui.open(server.link().replace(server.url, url));
    // The table and the summary load later. The next test covers a proxy that blocks them.
    await expect(ui.row("Billing")).toBeVisible();
    await ui.draft("Half done");
    await expect(ui.summary).toContainText("products:read");
    writeFileSync(lapsed, "");
    await ui.press("Create key");
    await expect(ui.summary.getByRole("alert")).toContainText(/was not created.*Sign in at the proxy again/);

    await page.getByRole("link", { name: "Keys" }).click();
    await ui.choose("Billing", "Delete");
    await ui.press("Delete key");
    await expect(ui.dialog).toContainText(/Not deleted.*at the proxy/);
    await ui.press("Close");

    await expect(ui.button("Check again")).toBeVisible();
    rmSync(lapsed);
    await page.evaluate(() => dispatchEvent(new Event("focus")));
    await expect(ui.button("Check again")).toBeHidden();
    await ui.press("New key");
    await ui.submit();
    expect(await server.names()).toEqual(["Billing", "Half done"]);
  });
}

test("when an auth proxy blocks a part of the page, the page names the proxy and loads it after the sign-in", async ({
  server,
  behindNginx,
  page,
}) => {
  // The `ui` fixture would fail, because the CSP stops the part's redirect and reports it.
  const ui = new Dashboard(page);
  const lapsed = join(server.folder, "lapsed");
  const url = await behindNginx(
    `if (-f ${lapsed}) { return 302 https://login.invalid/; } location / { proxy_pass ${server.url}; }`,
  );
  await ui.open(server.link().replace(server.url, url));
  await ui.press("New key");
  await ui.name.fill("Half done");
  await expect(ui.scope("products:read")).toBeVisible();
  writeFileSync(lapsed, "");
  await ui.scope("products:read").check();
  await ui.shows("This part of the page did not load. Sign in at the proxy again");
  await ui.press("Create key");
  await expect(ui.summary).toContainText(/The key was not created\s*Sign in at the proxy again/);

  rmSync(lapsed);
  await ui.press("Check again");
  await expect(ui.summary).toContainText("products:read");
  expect(await server.verify(await ui.submit())).toBe(200);
});

test("a link works behind a proxy whose token has no role", async ({ access, ui, page }) => {
  const server = await access.serve(["--provider-company", "Acme0001"], ["Acme"]);
  await page.setExtraHTTPHeaders({ "x-token": access.token });
  await page.goto(server.url);
  await ui.shows("This page is for owners and tools admins");
  await ui.open(server.link("--company", "Acme0001"));
  await ui.draft("Behind the proxy");
  expect(await server.verify(await ui.submit())).toBe(200);
});

test("a person whom two companies list chooses one, with a pasted token or a proxy's", async ({
  access,
  ui,
  page,
}) => {
  const server = await access.serve(["--trust-provider-email"], ["Acme", "Globex"]);
  await page.goto(server.url);
  await page.getByLabel("API key or token").fill(access.token);
  await ui.press("Sign in");
  await ui.shows("Globex0001 for Globex");
  await page.getByLabel("Company id").fill("Globex0001");
  await ui.press("Sign in");
  await expect(page.getByRole("banner")).toContainText("Globex");
  await ui.press("Sign out");
  await ui.shows("API key or token");

  await page.setExtraHTTPHeaders({ "x-token": access.token });
  await page.reload();
  for (const company of ["Acme", "Globex"]) {
    await ui.press(company);
    await expect(page.getByRole("banner")).toContainText(company);
    await ui.press("Sign out");
  }
});

test("under a sub-path the page names that as the cause", async ({ server, behindNginx, page }) => {
  await page.goto(`${await behindNginx(`location /keys/ { proxy_pass ${server.url}/; }`)}/keys/`);
  await expect(page.getByRole("alert")).toContainText("under a sub-path");
});
