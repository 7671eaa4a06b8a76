// Cleaning up after a leak, while the thief is still at work.
import { expect, test as base } from "./support/fixtures.js";

const test = base.extend({
  /** A key that has made one other, identified from a command that holds its secret. */
  leaked: async ({ server, ui, page }, use) => {
    const leaked = await server.create("Leaky");
    await server.create("Unrelated");
    await server.create("Child", {}, leaked.apiKey);
    await ui.open(server.link());
    await ui.visit("Identify a secret");
    const command = `curl https://a.example/keys/${leaked.id} \\\n  -H 'X-Api-Key: ${leaked.apiKey}' -d a=b`;
    await ui.paste(page.getByLabel("Leaked secret"), command);
    await ui.press("Identify");
    await ui.shows("This is the secret of “Leaky”");
    expect(await ui.traces()).not.toContain(leaked.apiKey);
    await use(leaked);
  },
});

test("a key that the thief makes while the dialog is open is deleted too", async ({ server, ui, leaked }) => {
  await ui.press("Delete this key");
  await ui.dialog.getByRole("checkbox", { name: "Also delete these (1 key)" }).check();
  await server.create("Late", {}, leaked.apiKey);
  await ui.press("Delete key");
  await expect(ui.dialog.getByRole("listitem")).toHaveText([
    /Leaky.*Deleted/,
    /Child.*Deleted/,
    /Late.*Deleted/,
  ]);
  expect(await server.names()).toEqual(["Unrelated"]);
  await ui.press("Close");
  await ui.shows("the secret no longer works");
});

test("keys that outlive the leaked key are shown, and can be deleted", async ({ server, ui, leaked }) => {
  await ui.press("Delete this key");
  await server.create("Late", {}, leaked.apiKey);
  await ui.press("Delete key");
  await ui.shows("It led to 2 keys");
  await ui.press("Review and delete");
  await ui.press("Delete keys");
  await ui.shows("Deleted 2 of 2 keys.");
  expect(await server.names()).toEqual(["Unrelated"]);
});

test("a replacement ends the leaked key at once, and can take its descendants along", async ({
  server,
  ui,
  leaked,
}) => {
  await ui.press("Replace");
  await expect(ui.dialog.getByRole("radio", { name: "Now" })).toBeChecked();
  await expect(ui.dialog).toContainText("Child");
  await ui.dialog.getByRole("checkbox", { name: "Also delete these" }).check();
  await ui.press("Rotate key");
  const secret = await ui.secret.inputValue();
  await server.create("Late", {}, leaked.apiKey);
  await ui.download("Download .env");
  await ui.press("Done");
  await ui.shows("Deleted “Child” and “Late”.");
  expect(await server.names()).toEqual(["Unrelated", "Leaky"]);
  expect([await server.verify(leaked.apiKey), await server.verify(secret)]).toEqual([401, 200]);
});

test("a pause can take the descendants along", async ({ server, ui, leaked }) => {
  await ui.press("Pause");
  await ui.dialog.getByRole("checkbox", { name: "Also pause these" }).check();
  const late = await server.create("Late", {}, leaked.apiKey);
  await ui.press("Pause key");
  await ui.shows("The key is paused");
  expect([await server.verify(leaked.apiKey), await server.verify(late.apiKey)]).toEqual([401, 401]);
});
