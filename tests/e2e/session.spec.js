import { expect, test } from "./support/fixtures.js";
import { withResolvers } from "./support/promises.js";

test("the printed link signs in once and leaves the address bar", async ({ serve, ui, page, browser }) => {
  const server = await serve(["--link"]);
  const link = await server.nextUrl();
  await ui.open(link);
  expect(await ui.traces()).not.toContain(link.split("=")[1]);
  expect(await page.context().cookies()).toMatchObject([{ httpOnly: true, sameSite: "Strict" }]);
  await page.reload();
  await ui.shows("No keys yet");

  const stranger = await browser.newPage();
  await stranger.goto(link);
  await expect(stranger.getByText("That link has been used")).toBeVisible();
  await stranger.close();
});

test("a credential is taken as it is pasted, and script does not keep it", async ({ server, ui, page }) => {
  const { apiKey } = await server.create("Mine");
  await page.goto(server.url);
  await ui.enter("0".repeat(24));
  await expect(page.getByLabel("API key or token")).toHaveAccessibleDescription(/not accepted/);

  const token = server.run("token", "--user", "Ada");
  for (const [pasted, who] of [
    [` "${apiKey.toUpperCase()}",\t`, "Key “Mine”"],
    [`Authorization: Bearer ${token} `, "Ada (owner)"],
    [server.link("--user", "Bo"), "Bo (owner)"],
  ]) {
    await ui.enter(pasted);
    await ui.shows(who);
    expect(await ui.traces()).not.toMatch(new RegExp(`${apiKey}|${token}`, "i"));
    await ui.signOut();
  }
  await page.reload();
  await expect(ui.button("Sign in")).toBeVisible();
});

test("the page runs under a strict CSP, and its assets are compressed and cached", async ({
  server,
  page,
}) => {
  const wasm = page.waitForResponse(/\.wasm$/);
  const headers = (await page.goto(server.url)).headers();
  expect(headers["content-security-policy"]).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
  expect(headers["content-security-policy"]).not.toMatch(/'unsafe-(inline|eval)'/);
  expect(headers["cache-control"]).toBe("no-store");
  expect((await wasm).headers()).toMatchObject({ "content-encoding": "br", "cache-control": /immutable/ });
});

test("the frame paints before the WebAssembly, and says so if that fails", async ({ server, page }) => {
  const { promise: painted, resolve } = withResolvers();
  await page.route(/\.wasm$/, (route) => painted.then(() => route.abort()));
  await page.goto(server.url, { waitUntil: "commit" });
  await expect(page.getByRole("status")).toHaveText("Loading…");
  resolve();
  await expect(page.getByRole("alert")).toContainText("This page needs WebAssembly");
});

test("the first API calls do not wait for the WebAssembly, and are made once", async ({
  server,
  ui,
  page,
}) => {
  await ui.open(server.link());
  const [calls, first] = [[], ["capabilities", "session"]];
  page.on("request", (request) => calls.push(request.url().split("/").at(-1)));
  const answered = Promise.all(first.map((name) => page.waitForResponse(`**/${name}`)));
  await page.route(/\.wasm$/, (route) => answered.then(() => route.continue()));
  await page.reload();
  await ui.shows("No keys yet");
  expect(calls.filter((name) => first.includes(name))).toEqual(first);
});

test("the time that the WebAssembly takes to load does not set the clock back", async ({
  server,
  ui,
  page,
}) => {
  const now = "2027-01-11T17:30:00.000Z";
  await page.route("**/capabilities", async (route) =>
    route.fulfill({ json: { ...(await (await route.fetch()).json()), now } }),
  );
  const { promise: waited, resolve } = withResolvers();
  await page.route(/\.wasm$/, (route) => waited.then(() => route.continue()));
  await page.clock.setFixedTime(0);
  await page.goto(server.link(), { waitUntil: "commit" });
  await page.waitForFunction(() => window.keywrightPrefetches?.values().next().value.receivedAt === 0);
  await page.clock.setFixedTime(60_000);
  resolve();
  await ui.press("New key");
  await ui.shows(/Apr 11, 2027, 1:31\sPM EDT/);
});

test("the sign-in page's advice gives a link that works", async ({ server, ui, page }) => {
  await page.goto(server.url);
  const [program, ...flags] = (await page.locator("pre").textContent()).split(" ");
  expect(program).toBe("keywright");
  await ui.shows("--data");
  await ui.open(server.run(...flags));
});
