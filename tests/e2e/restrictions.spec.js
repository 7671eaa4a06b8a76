// A key's allowed IP addresses and its rate limit, from the form to the key's page.
import { expect, test as base } from "./support/fixtures.js";

const test = base.extend({
  server: async ({ serve }, use) => use(await serve(["--trust-forwarded-for", "127.0.0.1"])),
});

const addresses = (page) => page.getByRole("textbox", { name: "Allowed IP addresses" });
const rate = (page) => page.getByRole("textbox", { name: "Requests per minute" });
const record = async (server, key) => (await server.call("GET", `/keywright/v1/keys/${key.id}`)).json();

/** Verifies a key as a gateway would for a caller at `address`. */
async function verifyFrom(server, secret, address, scope = "products:read") {
  const headers = { "x-api-key": secret, "x-forwarded-for": address };
  return (await fetch(`${server.url}/keywright/v1/verify?scope=${scope}`, { headers })).status;
}

test("a pasted list is checked and fixed, and reaches the curl command, a link and the key", async ({
  server,
  ui,
  page,
}) => {
  await ui.open(server.link());
  await ui.draft("Reports");
  await ui.openAdvanced();
  await addresses(page).fill("example.com");
  await expect(addresses(page)).toHaveAccessibleDescription(/"example.com"/);
  await ui.openAdvanced();
  await ui.press("Create key");
  await expect(addresses(page)).toBeFocused();
  expect(ui.creates).toEqual([]);

  await addresses(page).clear();
  await ui.paste(addresses(page), '["203.0.113.7";\t10.1.2.3/8]\r\n2001:DB8::1');
  await ui.press("Use 10.0.0.0/8");
  await rate(page).fill("1,200");
  await expect(ui.summary).toContainText(
    /203.0.113.7, 10.0.0.0\/8 and 2001:db8::1.*1,200 requests per minute/,
  );
  await ui.press("Show as curl");
  await expect(ui.dialog).toContainText(
    '"allowedIps":["203.0.113.7","10.0.0.0/8","2001:db8::1"],"requestsPerMinute":1200',
  );
  await ui.press("Close");

  await ui.press("Copy link to this request");
  const link = await ui.clipboard();
  await page.goto("about:blank");
  await page.goto(link);
  await expect(addresses(page)).toHaveValue("203.0.113.7\n10.0.0.0/8\n2001:db8::1");
  await expect(rate(page)).toHaveValue("1200");
  const secret = await ui.submit();
  expect(await verifyFrom(server, secret, "10.9.9.9")).toBe(200);
  expect(await verifyFrom(server, secret, "192.0.2.1")).toBe(403);
  await ui.discardSecret();
  expect((await ui.download("Export CSV")).text).toMatch(/10\.0\.0\.0\/8.*1200/);
});

test("refusals need attention, and an admin changes or removes the restriction", async ({
  server,
  ui,
  page,
}) => {
  const key = await server.create("Sync", { keywright: { allowedIps: ["192.0.2.1"], requestsPerMinute: 1 } });
  expect(await verifyFrom(server, key.apiKey, "192.0.2.2")).toBe(403);
  await ui.open(server.link());
  await expect(ui.section("Needs attention")).toContainText("IP address not allowed");
  await ui.press("Edit restrictions: Sync");
  await expect(ui.dialog).toContainText("check that the refused requests were yours");
  await addresses(page).fill("192.0.2.2");
  await ui.press("Save");
  await expect(ui.dialog).toBeHidden();
  expect(await verifyFrom(server, key.apiKey, "192.0.2.2")).toBe(200);
  expect(await verifyFrom(server, key.apiKey, "192.0.2.2")).toBe(429);

  await page.reload();
  await ui.visit("Sync");
  await expect(page.getByRole("region", { name: /refused$/i })).toContainText("Over the rate limit");
  await ui.press("Review restrictions");
  await rate(page).clear();
  await ui.press("Save");
  await expect(ui.section("Restrictions")).toContainText(/192.0.2.2.*No limit/);
  await expect(ui.section("Status")).toContainText("No problems found");
  await expect(ui.section("History")).toContainText(
    /From 1 request per minute to no limit.*Added 192.0.2.2; removed 192.0.2.1/,
  );
  expect(await verifyFrom(server, key.apiKey, "192.0.2.2")).toBe(200);
});

test("a key is restricted to the addresses that used it, less those that the user leaves out", async ({
  server,
  ui,
  page,
}) => {
  const key = await server.create("Sync");
  await verifyFrom(server, key.apiKey, "192.0.2.1");
  await verifyFrom(server, key.apiKey, "2001:db8::1");
  await ui.open(server.link());
  await ui.visit("Sync");
  await ui.press("Restrict to these addresses");
  await expect(ui.dialog).toContainText(/Before\s*Any address\s*After/);
  await page.getByRole("checkbox", { name: "2001:db8::1" }).uncheck();
  await page.getByRole("checkbox", { name: "192.0.2.1" }).uncheck();
  await expect(ui.button("Restrict key")).toBeDisabled();
  await page.getByRole("checkbox", { name: "192.0.2.1" }).check();
  await ui.press("Restrict key");

  await expect(ui.section("Recent IP addresses")).toContainText(/2001:db8::1\s*No longer allowed/);
  await expect(ui.button("Restrict to these addresses")).toBeHidden();
  expect(await verifyFrom(server, key.apiKey, "192.0.2.1")).toBe(200);
  expect(await verifyFrom(server, key.apiKey, "2001:db8::1")).toBe(403);
});

test("a rotation, an added scope and a duplicate keep both restrictions", async ({ server, ui, page }) => {
  const keywright = { allowedIps: ["127.0.0.0/8"], requestsPerMinute: 600 };
  await server.create("Rotated", { keywright });
  const { apiKey } = await server.create("Widened", { keywright });
  await verifyFrom(server, apiKey, "127.0.0.2", "orders:create");
  await ui.open(server.link());
  for (const button of ["Rotate Rotated", "Add scope: Widened"]) {
    await ui.press(button);
    await ui.press("Rotate key");
    await ui.download("Download .env");
    await ui.press("Done");
    await expect(ui.dialog).toBeHidden();
  }
  const keys = await server.keys();
  expect(keys).toHaveLength(4);
  for (const key of keys) expect(await record(server, key)).toMatchObject(keywright);

  await ui.choose("Rotated", "Duplicate");
  await expect(addresses(page)).toHaveValue("127.0.0.0/8");
  await expect(rate(page)).toHaveValue("600");
});
