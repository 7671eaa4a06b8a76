// The example site, with its customers' keys in <keywright-keys> and on a page of their own.
import { AxeBuilder } from "@axe-core/playwright";

import { launchOptions } from "./support/chromium.js";
import { expect, test } from "./support/customer-site.js";
import { launchFirefox } from "./support/firefox.js";

const BLOCK_THIRD_PARTY_COOKIES = "--test-third-party-cookie-phaseout";
test.use({ launchOptions: { ...launchOptions, args: [...launchOptions.args, BLOCK_THIRD_PARTY_COOKIES] } });

const orders = (site, secret) => fetch(`${site.guard}/orders`, { headers: { "x-api-key": secret } });

test("embed.js is under 3 kB, even uncompressed", async ({ server }) => {
  const script = await (await fetch(`${server.url}/embed.js`)).text();
  expect(script).toContain("keywright-keys");
  expect(Buffer.byteLength(script)).toBeLessThan(3000);
});

test("a customer creates, copies, uses and deletes a key, and the host hears of it", async ({
  site,
  embedded,
  page,
}) => {
  await embedded.open();
  await embedded.draft("Warehouse", "orders:read");
  const secret = await embedded.submit();
  await embedded.press("Copy");
  await embedded.shows("Copied to the clipboard.");
  expect((await embedded.download("Download .env")).text).toContain(secret);
  await embedded.press("Done");
  expect(await embedded.clipboard()).toBe(secret);
  expect(await (await orders(site, secret)).json()).toMatchObject({ customerId: "acme" });

  const [calendar] = await Promise.all([page.waitForEvent("download"), embedded.visit("Calendar")]);
  expect(calendar.suggestedFilename()).toMatch(/\.ics$/);
  expect((await (await calendar.createReadStream()).toArray()).join("")).toContain("Warehouse");

  await embedded.choose("Warehouse", "Delete");
  await embedded.press("Delete key");
  await embedded.shows("Deleted “Warehouse”.");
  const { id } = (await embedded.events())[0];
  expect(id).toMatch(/^\w+$/);
  expect(await embedded.events()).toEqual(
    ["created", "deleted"].map((type) => ({ type, id, name: "Warehouse" })),
  );
  expect((await orders(site, secret)).status).toBe(401);
});

test("an ended session is renewed, and a failed renewal loses no draft or secret", async ({
  site,
  embedded,
  page,
}) => {
  await embedded.open();
  await embedded.draft("Warehouse", "orders:read");
  await page.route("**/keywright-token", (route) => route.fulfill({ status: 503 }));
  await embedded.onCreate((route) => {
    // Ended any sooner, a refresh in the background could be the first to find out.
    site.endSessions();
    return route.fallback();
  });
  await embedded.press("Create key");
  await embedded.shows("/keywright-token answered with status 503.");
  expect((await embedded.events())[0]).toEqual({ type: "error", message: expect.stringContaining("503") });
  await page.unroute("**/keywright-token");
  await embedded.press("Try again");
  await expect(embedded.name).toHaveValue("Warehouse");

  site.endSessions();
  const secret = await embedded.submit();
  const renewal = page.waitForResponse("**/customer-session");
  site.endSessions();
  await renewal;
  await expect(embedded.secret).toHaveValue(secret);
  await embedded.discardSecret();
  await expect(embedded.rows).toHaveCount(1);
});

test("a draft is not sent for another customer who has signed in at the host", async ({
  site,
  embedded,
  context,
}) => {
  await embedded.open();
  await embedded.draft("For Acme", "orders:read");
  await context.clearCookies();
  const other = await context.newPage();
  await other.goto(site.url);
  await other.getByRole("button", { name: "Sign in as Globex" }).click();
  await expect(other.locator("keywright-keys")).toBeAttached();
  await other.close();
  site.endSessions();
  await embedded.shows("Your draft for “Acme” is set aside.");
  await expect(embedded.name).toHaveValue("");
});

test("the element leaves the host's focus, scroll and Back button alone", async ({
  site,
  embedded,
  page,
}) => {
  await embedded.open();
  await page.evaluate(() => {
    const [element, field] = [document.querySelector("keywright-keys"), document.createElement("input")];
    field.style.marginBottom = "2000px";
    document.body.prepend(field);
    field.focus();
    element.replaceWith(element.cloneNode());
  });
  await expect(embedded.button("Create your first key")).toBeAttached();
  await expect.poll(() => embedded.element.evaluate((it) => it.offsetHeight)).toBeGreaterThan(300);
  expect(await page.evaluate(() => [document.activeElement.tagName, scrollY])).toEqual(["INPUT", 0]);

  const steps = await page.evaluate(() => history.length);
  await embedded.draft("Warehouse", "orders:read");
  await embedded.submit();
  await embedded.discardSecret();
  await embedded.visit("Warehouse");
  await expect(embedded.section("History")).toContainText("ada@acme.example");
  await embedded.visit("All keys");
  await expect(embedded.rows).toHaveCount(1);
  expect(await page.evaluate(() => history.length)).toBe(steps);
  await page.goBack();
  await expect(page).toHaveURL(`${site.url}/`);
});

test("the frame follows its content, and dialogs and toasts come where the user is looking", async ({
  site,
  embedded,
  page,
}, info) => {
  await embedded.open();
  const height = () => embedded.element.evaluate((it) => it.offsetHeight);
  await embedded.draft("First", "orders:read");
  await embedded.submit();
  await expect(embedded.dialog).toBeInViewport({ ratio: 1 });
  await embedded.discardSecret();

  const { token } = await site.backend("POST", "acme/sessions", { user: "test" });
  const post = (path, body, headers) =>
    fetch(site.server.url + path, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify(body),
    });
  const { bearer } = await (await post("/keywright/v1/customer-session", { token })).json();
  for (let n = 10; n < 45; n++)
    await post(
      "/v2/authentication/apiKeys",
      { name: `Key ${n}`, permissions: ["orders:read"] },
      { authorization: `Bearer ${bearer}` },
    );
  await page.reload();
  await expect.poll(height).toBeGreaterThan(1300);

  await embedded.choose("Key 26", "Delete");
  await expect(embedded.dialog).toBeInViewport({ ratio: 1 });
  expect(await page.evaluate(() => scrollY)).toBeGreaterThan(300);
  await page.screenshot({ path: info.outputPath("dialog.png") });
  await embedded.press("Delete key");
  await expect(embedded.root.getByText("Deleted “Key 26”.")).toBeInViewport({ ratio: 1 });

  await embedded.visit("Key 20");
  await expect(embedded.root.getByRole("heading", { name: "Key 20" })).toBeInViewport();
  await embedded.visit("All keys");
  await embedded.search.fill("First");
  await expect.poll(height).toBeLessThan(500);
  await embedded.menuButton("First").click();
  await embedded.root.getByRole("menu").scrollIntoViewIfNeeded();
  await expect(embedded.root.getByRole("menu")).toBeInViewport({ ratio: 1 });
});

test("the form keeps to the plan, and a paused customer is told", async ({ site, embedded, page }) => {
  await embedded.open("Globex");
  await embedded.draft("Reports", "orders:read");
  await expect(embedded.scope("orders:write")).toBeDisabled();
  await expect(embedded.scope("orders:write")).toHaveAccessibleName(/Your plan does not include this scope/);
  await embedded.shows("Scopes that your plan does not include cannot be selected.");

  await site.backend("PUT", "globex", { name: "Globex", permissions: null, paused: true });
  await page.getByRole("heading").first().click();
  await embedded.name.click();
  await embedded.shows("Your API access is paused");
  await expect(embedded.scope("orders:write")).toBeEnabled();
  await expect(embedded.name).toHaveValue("Reports");
  await expect(embedded.root.getByText("The session has changed")).toBeHidden();
});

test("a scope outside the plan is not offered as the fix for a refusal", async ({ site, embedded, page }) => {
  await embedded.open("Globex");
  await embedded.draft("Reports", "orders:read");
  expect(await site.server.verify(await embedded.submit(), "scope=orders:write")).toBe(403);
  await embedded.discardSecret();
  await page.reload();
  await embedded.press("View details: Reports");
  await expect(embedded.section("Being refused")).toContainText("Missing scope orders:write");
  await expect(embedded.button("Add scope")).toBeHidden();

  await site.backend("PUT", "globex", { name: "Globex", permissions: null });
  await page.getByRole("heading").first().click();
  await embedded.section("Being refused").click();
  await expect(embedded.button("Add scope")).toBeVisible();
});

test("an element that cannot start says why, on the page and in the console", async ({
  site,
  embedded,
  ui,
  page,
}) => {
  const logged = [];
  page.on("console", (message) => logged.push(message.text()));
  const fails = async (cause) => {
    await expect(embedded.element.getByRole("alert")).toContainText(cause);
    expect(logged.join("\n")).toContain(cause);
    expect((await embedded.events()).at(-1)).toEqual({
      type: "error",
      message: expect.stringContaining(cause),
    });
  };
  const unlisted = site.url.replace("localhost", "127.0.0.1");
  await embedded.enter("Acme", unlisted);
  await fails(`--embed-origin ${unlisted}`);

  let answer = { status: 500 };
  await page.route("**/keywright-token", (route) => (answer ? route.fulfill(answer) : route.fallback()));
  await embedded.enter();
  await fails("/keywright-token answered with status 500.");
  for (const [next, cause] of [
    [{ body: "<h1>Sign in</h1>" }, 'did not answer with {"token"'],
    [{ json: { token: "mistyped" } }, "expired"],
  ]) {
    answer = next;
    await ui.press("Try again");
    await fails(cause);
  }
  answer = undefined;
  await ui.press("Try again");
  await embedded.shows("No keys yet");

  await embedded.element.evaluate((it) => it.removeAttribute("token-url"));
  await fails("The token-url attribute is missing.");
  site.server.process.kill("SIGKILL");
  await site.server.exited;
  await embedded.element.evaluate((it) => it.setAttribute("token-url", "/keywright-token"));
  await fails("could not be reached.");
});

test("each side ignores messages from any other origin or window", async ({ site, embedded, page }) => {
  await embedded.open();
  const frame = page.frames()[1];
  // Messages that are dispatched by hand are handled at once, and the last of each set is in order.
  await embedded.element.evaluate((element, keywright) => {
    const inside = element.shadowRoot.querySelector("iframe").contentWindow;
    for (const [id, origin, source] of [
      ["origin", window.origin, inside],
      ["source", keywright, window],
      ["right", keywright, inside],
    ])
      dispatchEvent(
        new MessageEvent("message", {
          origin,
          source,
          data: { type: "event", name: "created", detail: { id } },
        }),
      );
  }, site.server.url);
  expect(await embedded.events()).toEqual([{ type: "created", id: "right" }]);

  const themes = await frame.evaluate(
    (host) =>
      [
        [window.origin, parent],
        [host, window],
        [host, parent],
      ].map(([origin, source]) => {
        dispatchEvent(
          new MessageEvent("message", { origin, source, data: { type: "theme", theme: "dark" } }),
        );
        return document.documentElement.dataset.theme;
      }),
    site.url,
  );
  expect(themes).toEqual(["", "", "dark"]);
});

test("the standalone page has only the keys and a way back, beside an admin's own session", async ({
  site,
  embedded,
  ui,
  page,
  context,
}) => {
  await site.server.create("Internal", { permissions: ["orders:read"] });
  await ui.open(site.server.link());
  const cookies = [];
  page.on("request", async (request) => {
    if (request.headers().authorization) cookies.push((await request.allHeaders().catch(() => ({}))).cookie);
  });
  await embedded.open();
  await ui.press("Open on its own page");
  await ui.shows("No keys yet");
  await expect(page).toHaveTitle("API keys · Orderly");
  await expect(page.getByRole("navigation")).toBeHidden();
  expect(await ui.traces()).not.toMatch(/kw_session_|token=/);
  await ui.draft("Warehouse", "orders:read");
  await ui.submit();
  await ui.discardSecret();
  await page.goto(page.url().replace("#/", "#/people"));
  await page.reload();
  await expect(ui.rows).toHaveText([/Warehouse/]);
  expect(new Set(cookies)).toEqual(new Set([undefined]));

  const admin = await context.newPage();
  await admin.goto(site.server.url);
  await expect(admin.locator("tbody").getByRole("row")).toHaveText([/Internal/]);
  await admin.close();

  site.endSessions();
  await ui.shows("API keys could not be loaded");
  await ui.visit("Back to Orderly");
  await expect(embedded.rows).toHaveText([/Warehouse/]);
});

for (const [brandColor, theme, width] of [
  ["#ffd400", "light", 1280],
  ["#0a1f44", "dark", 360],
]) {
  test.describe(() => {
    test.use({
      brandColor,
      viewport: { width, height: 800 },
      colorScheme: theme === "dark" ? "light" : "dark",
    });
    test(`the embedded pages pass axe in ${brandColor}, ${theme} at ${width} px`, async ({
      embedded,
      page,
    }, info) => {
      const check = async (screen) => {
        await page.screenshot({ path: info.outputPath(`${screen}.png`) });
        const { violations } = await new AxeBuilder({ page }).analyze();
        expect.soft(violations.map(({ id, nodes }) => `${screen}, ${id}: ${nodes[0].html}`)).toEqual([]);
      };
      await embedded.open("Globex");
      await embedded.element.evaluate((it, theme) => it.setAttribute("theme", theme), theme);
      await expect(embedded.root.locator("html")).toHaveCSS("color-scheme", theme);
      if (theme === "light")
        await expect(embedded.button("Create your first key")).toHaveCSS(
          "background-color",
          "rgb(255, 212, 0)",
        );
      await embedded.draft("Reports", "orders:read");
      await check("form");
      await embedded.submit();
      await check("secret");
      await embedded.discardSecret();
      await check("list");
      await embedded.visit("Reports");
      await expect(embedded.section("History")).toBeVisible();
      await check("key");
    });
  });
}

test("in Firefox, with third-party cookies blocked: create, copy, use and delete a key", async ({
  site,
}, info) => {
  test.slow();
  const firefox = await launchFirefox({ "network.cookie.cookieBehavior": 1 });
  try {
    const page = await firefox.newPage();
    const button = (name) => `::-p-xpath(//button[.="${name}" or @aria-label="${name}"])`;
    await page.goto(site.url);
    await page.locator(button("Sign in as Acme")).click();
    const frame = await page.waitForFrame((it) => it.url().includes("/embed"));
    const press = (name) => frame.locator(button(name)).click();
    const shows = (where, text) =>
      expect.poll(() => where.evaluate(() => document.body.innerText)).toContain(text);

    await press("New key");
    await frame.locator("#name").click();
    await page.keyboard.type("Warehouse");
    await press("Read only");
    await press("Create key");
    await shows(frame, "Your key is ready");
    await shows(page, "Warehouse");
    await page.screenshot({ path: info.outputPath("secret.png") });
    const secret = await frame.$eval("#secret", (field) => field.value);
    expect((await orders(site, secret)).status).toBe(200);
    await press("Copy");
    await shows(frame, "Copied to the clipboard.");
    await press("Done");
    await press("More actions for Warehouse");
    await press("Delete");
    await press("Delete key");
    await shows(frame, "Deleted “Warehouse”.");
    expect((await orders(site, secret)).status).toBe(401);
  } finally {
    await firefox.close();
  }
});
