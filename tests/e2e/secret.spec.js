import { PLAIN_HTTP_HOST } from "./support/chromium.js";
import { expect, test } from "./support/fixtures.js";

async function showSecret(ui, link, name = "Mine") {
  await ui.open(link);
  await ui.draft(name);
  return ui.submit();
}

test("copying works over plain http, which has no Clipboard API", async ({ server, ui, page }) => {
  const secret = await showSecret(ui, server.link().replace("127.0.0.1", PLAIN_HTTP_HOST));
  expect(await page.evaluate(() => navigator.clipboard)).toBeUndefined();
  await ui.press("Copy");
  await ui.shows("Copied");
  await page.goto(server.url);
  expect(await ui.clipboard()).toBe(secret);
});

test("a triple click and copy gives the secret alone, hidden or not", async ({ server, ui, page }) => {
  const secret = await showSecret(ui, server.link());
  for (const toggle of ["Hide", "Show"]) {
    await ui.paste(ui.secret, "something else");
    await ui.press(toggle);
    await expect(ui.secret).toHaveCSS("-webkit-text-security", toggle === "Hide" ? "disc" : "none");
    await ui.secret.click({ clickCount: 3 });
    await page.keyboard.press("ControlOrMeta+C");
    expect(await ui.clipboard()).toBe(secret);
  }
  await ui.press("Done");
  await expect(ui.dialog).toBeHidden();
});

test("Escape, a click outside, Back and reload all ask first", async ({ server, ui, page }) => {
  const secret = await showSecret(ui, server.link());
  const waysOut = [
    async () => {
      for (let presses = 0; presses < 3; presses++) await page.keyboard.press("Escape");
    },
    () => page.mouse.click(5, 5),
    () => page.evaluate(() => history.back()),
    () => page.evaluate(() => history.back()),
    () => ui.button("Done").dblclick(),
  ];
  for (const leave of waysOut) {
    await leave();
    await ui.press("Keep it open");
    await expect(ui.secret).toHaveValue(secret);
  }
  const asked = page.waitForEvent("dialog");
  await page.evaluate(() => void setTimeout(() => location.reload()));
  expect((await asked).type()).toBe("beforeunload");
  await (await asked).dismiss();
  await expect(ui.secret).toHaveValue(secret);
  expect(await server.names()).toEqual(["Mine"]);
});

test("the .env download holds the secret, under a plain file name", async ({ server, ui }) => {
  const secret = await showSecret(ui, server.link(), `a/b [x] <b>&'"$(id)🔑`);
  expect(await ui.download("Download .env")).toEqual({
    name: "a-b-x-b-id.env",
    text: `KEYWRIGHT_API_KEY=${secret}\n`,
  });
  await ui.press("Done");
  await expect(ui.dialog).toBeHidden();
});

test("no key is made until the page has the part that shows its secret", async ({ server, ui, page }) => {
  await ui.open(server.link());
  await page.route(/split_form.*\.wasm$/, (route) => route.abort());
  await ui.draft("Billing");
  await ui.press("Create key");
  await ui.shows("A part of the page did not load");
  expect(await server.names()).toEqual([]);
  await page.unrouteAll();
  expect(await server.verify(await ui.submit())).toBe(200);
});

test("copying anything else from the dialog makes the secret unsaved again", async ({ server, ui, page }) => {
  const secret = await showSecret(ui, server.link());
  const copySelection = async () => {
    await ui.dialog.locator("pre").click({ clickCount: 3 });
    await page.keyboard.press("ControlOrMeta+C");
  };
  for (const copyOther of [() => ui.press("Copy command"), copySelection]) {
    await ui.press("Copy");
    await ui.shows("Copied to the clipboard.");
    await copyOther();
    await expect.poll(() => ui.clipboard()).not.toBe(secret);
    await ui.press("Done");
    await ui.shows("The secret is no longer on the clipboard");
  }
  await ui.press("Copy");
  await ui.shows("Copied to the clipboard.");
  // With nothing selected, this leaves the clipboard as it is.
  await page.evaluate(() => getSelection().removeAllRanges());
  await page.keyboard.press("ControlOrMeta+C");
  await ui.press("Done");
  await expect(ui.dialog).toBeHidden();
  expect(await ui.clipboard()).toBe(secret);
});
