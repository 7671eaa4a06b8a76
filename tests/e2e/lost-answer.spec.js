import { once } from "node:events";
import { connect, createServer } from "node:net";

import { expect, test } from "./support/fixtures.js";
import { KEYS } from "./support/server.js";

test.beforeEach(async ({ server, ui }) => {
  await ui.open(server.link());
  await ui.draft("Fragile");
});

test("a key that was made is not deleted or made again until the user says so", async ({ server, ui }) => {
  await ui.onCreate(async (route) => {
    await server.create("Fragile");
    await route.abort();
  });
  await ui.press("Create key");
  await ui.shows("The key was made, but its secret is lost");
  const [lost] = await server.keys();
  expect(ui.creates).toHaveLength(1);

  await ui.name.fill("");
  await ui.press("Delete it and create again");
  await expect(ui.name).toBeFocused();
  expect(await server.keys()).toEqual([lost]);

  await ui.name.fill("Fragile");
  await ui.press("Delete it and create again");
  expect(await server.verify(await ui.secret.inputValue())).toBe(200);
  expect(await server.keys()).toMatchObject([{ name: "Fragile", id: expect.not.stringMatching(lost.id) }]);
});

test("a real dropped connection ends the same way, though the browser may resend", async ({
  server,
  ui,
  page,
}) => {
  let hasDropped = false;
  const proxy = createServer((browser) => {
    const backend = connect(new URL(server.url).port, "127.0.0.1");
    browser.on("error", () => {}).pipe(backend.on("error", () => {}));
    backend.on("data", (data) => {
      const drops = !hasDropped && data.includes('"apiKey"');
      hasDropped ||= drops;
      return drops ? browser.destroy() : browser.write(data);
    });
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  await ui.open(`http://127.0.0.1:${proxy.address().port}`);
  await ui.draft("Fragile");
  await ui.press("Create key");
  await ui.shows("The key was made, but its secret is lost");
  expect(await server.names()).toEqual(["Fragile"]);
  await page.close();
  proxy.close();
});

test("when no key was made, a retry is offered and the draft is intact", async ({ ui }) => {
  await ui.onCreate((route) => route.fulfill({ status: 502, body: "<html>Bad gateway</html>" }));
  await ui.press("Create key");
  await expect(ui.page.getByRole("alert")).toBeFocused();
  await ui.shows("No key was made");
  await expect(ui.name).toHaveValue("Fragile");
  expect(ui.creates).toHaveLength(1);
  await ui.press("Try again");
  await expect(ui.secret).toBeVisible();
});

test("after a timeout with the list unreadable too, it does not guess", async ({ ui, page }) => {
  await page.evaluate(() => {
    const timeout = AbortSignal.timeout.bind(AbortSignal);
    AbortSignal.timeout = (ms) => timeout(ms / 20);
  });
  await page.route(`**${KEYS}*`, () => {});
  await ui.press("Create key");
  await ui.shows("may or may not have been made");
  await page.unrouteAll();
  await ui.press("Check again");
  await ui.shows("No key was made");
  expect(ui.creates).toHaveLength(1);
});
