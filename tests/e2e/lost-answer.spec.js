import { once } from "node:events";
import { connect, createServer } from "node:net";

import { expect, test } from "./support/fixtures.js";

test.beforeEach(async ({ server, ui }) => {
  await ui.open(server.link());
  await ui.draft("Fragile");
});

test("a request that arrives after the page gave up and was reloaded is reported", async ({
  server,
  ui,
  page,
}) => {
  await ui.onCreate((route) => route.abort());
  const [request] = await Promise.all([
    page.waitForRequest((it) => it.method() === "POST"),
    ui.press("Create key"),
  ]);
  await ui.shows("may or may not have been made");
  await page.reload();
  await page.request.fetch(request, { headers: { ...request.headers(), origin: server.url } });
  const [key] = await server.keys();
  await server.call("PATCH", `/keywright/v1/keys/${key.id}`, { body: { name: "Renamed" } });

  await ui.shows(/“Renamed” was made at .* never arrived/);
  await ui.press("Delete it");
  await ui.press("Delete key");
  await ui.shows("Deleted “Renamed”.");
  expect(await server.keys()).toEqual([]);
});

test("a dropped connection is reported as a lost secret, though the browser may resend", async ({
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
