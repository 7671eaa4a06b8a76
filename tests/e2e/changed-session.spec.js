// Another tab signs in, and the cookie changes under the open page.
import { Dashboard } from "./support/dashboard.js";
import { expect, test } from "./support/fixtures.js";
import { KEYS } from "./support/server.js";

test.beforeEach(async ({ server, ui }) => {
  await server.create("Billing");
  await ui.open(server.link());
  server.first = server.run("company", "list").split("\t")[0];
  server.second = server.run("company", "add", "Second");
});

async function signInElsewhere({ server, context }, company, ...flags) {
  const tab = new Dashboard(await context.newPage());
  await tab.open(server.link("--company", company, ...flags));
  await tab.page.close();
}

async function keysOf(server, company) {
  const headers = { authorization: `Bearer ${server.run("token", "--company", company)}` };
  return (await (await fetch(server.url + KEYS, { headers })).json()).results.map((key) => key.name);
}

for (const [change, prepare, button] of [
  ["create", (ui) => ui.draft("Meant for the first"), "Create key"],
  ["rotation", (ui) => ui.press("Rotate Billing"), "Rotate key"],
  ["delete", (ui) => ui.choose("Billing", "Delete"), "Delete key"],
]) {
  test(`a ${change} changes nothing in a company that the page was not showing`, async ({
    server,
    context,
    ui,
    page,
  }) => {
    await prepare(ui);
    await page.waitForLoadState("networkidle");
    // The page does not get to hear of it before the press.
    const held = [];
    await page.route(/\/session$/, (route) => held.push(route));
    await signInElsewhere({ server, context }, server.second);
    await ui.press(button);
    await expect.poll(() => held.length).toBeGreaterThan(0);
    await page.unrouteAll({ behavior: "ignoreErrors" });
    await page.evaluate(() => dispatchEvent(new Event("focus")));

    await ui.shows("now signed in to “Second”");
    await expect(page.getByRole("banner")).toContainText("Second");
    await expect(page.getByText("Deleted “Billing”")).toBeHidden();
    expect([await keysOf(server, server.first), await keysOf(server, server.second)]).toEqual([
      ["Billing"],
      [],
    ]);
  });
}
