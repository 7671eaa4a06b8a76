import { test as base, expect } from "./support/fixtures.js";
import { Upstream } from "./support/upstream.js";

const test = base.extend({
  /** A scripted upstream; `enter()` signs the page in to a relay in front of it. */
  upstream: async ({ serve, ui }, use) => {
    const upstream = await new Upstream().start();
    upstream.relay = await serve(["--upstream", upstream.url, "--upstream-timeout", "2"]);
    upstream.enter = () => ui.signIn(upstream.relay.url, "some-Snappy_key");
    await use(upstream);
    upstream.stop();
  },
});

test("against a second Keywright: the upstream decides until the user names their key", async ({
  server,
  serve,
  ui,
  page,
}) => {
  const mine = await server.create("Mine");
  const relay = await serve(["--upstream", `${server.url}/public-api`]);
  await ui.signIn(relay.url, mine.apiKey);
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await expect(page.getByText(/Last used|Never used/)).toHaveCount(0);

  await ui.draft("Relayed", "gifts:create");
  await ui.shows("Snappy will decide");
  await ui.press("Create key");
  await ui.shows("Your key does not hold gifts:create");
  await page.getByLabel("Which key did you sign in with?").selectOption("Mine");
  await expect(ui.scope("orders:create")).toBeDisabled();
  await ui.press("Remove gifts:create");
  await ui.scope("products:read").check();
  expect(await server.verify(await ui.submit(), "scope=products:read")).toBe(200);
  await ui.discardSecret();

  await ui.choose("Mine", "Delete");
  await ui.shows("You are signed in with this key");
  await ui.press("Delete key");
  await ui.shows("Your session has ended");
  expect(await server.names()).toEqual(["Relayed"]);
});

test("a token and its company id go to the upstream, whose accounts come in short pages", async ({
  upstream,
  ui,
  page,
}) => {
  upstream.accounts = Array.from({ length: 250 }, (_, index) => ({
    id: `a${index}`,
    name: `Office ${index}`,
  }));
  await page.goto(upstream.relay.url);
  await page.getByLabel("Company id").fill(" abcd1234 ");
  await ui.enter("Bearer aa.bb.cc");
  await ui.draft("Paged");
  await page.getByRole("radio", { name: "Specific accounts" }).check();
  await ui.shows("Showing 8 of 250");
  expect(upstream.requests.filter((line) => !line.includes("companyId=abcd1234"))).toEqual([]);
});

test("missing fields are exported as unknown", async ({ upstream, ui }) => {
  upstream.keys = [
    { id: "k-1", name: "Bare", expirationDate: null },
    { id: "k-2", name: "Scopeless", permissions: null, accountsAccess: { ids: [] } },
  ];
  await upstream.enter();
  expect((await ui.download("Export CSV")).text).not.toMatch(/all accounts|""/);
});

for (const [failure, step, message] of [
  ["is slow", () => {}, "may or may not have been made"],
  ["drops the connection after making the key", ({ make, drop }) => drop(make()), "its secret is lost"],
  [
    "answers without the secret",
    ({ send, make }) => send(200, { ...make(), apiKey: undefined }),
    "its secret is lost",
  ],
  [
    "is behind a failing gateway",
    ({ send }) => send(502, "<html><b>Bad gateway</b></html>"),
    "may or may not have been made",
  ],
  [
    "refuses in general",
    ({ send }) => send(400, { status: 400, errorCode: 400002, message: "Too many keys" }),
    "Too many keys",
  ],
  [
    "refuses with a list",
    ({ send }) =>
      send(422, { message: "Invalid", errorCode: "X", errors: [{ path: "body.x", message: "Odd x" }] }),
    "Odd x",
  ],
]) {
  test(`an upstream that ${failure} gets one create, and the draft survives`, async ({ upstream, ui }) => {
    upstream.script = [step];
    await upstream.enter();
    await ui.draft("Fragile");
    await ui.press("Create key");
    await expect(ui.summary.getByRole("alert")).toContainText(message);
    await expect(ui.name).toHaveValue("Fragile");
    expect(upstream.creates).toHaveLength(1);
  });
}

test("a refusal with a path lands on its field; 429s are waited out", async ({ upstream, ui }) => {
  upstream.script = [
    ({ send }) => send(400, { path: "name", errorCode: "NAME", message: "That name is reserved" }),
    ({ send }) => send(429, "", { "retry-after": "3" }),
    ({ send }) => send(429, ""),
  ];
  await upstream.enter();
  await ui.draft("Reserved");
  await ui.press("Create key");
  await expect(ui.name).toHaveAccessibleDescription("That name is reserved");
  await expect(ui.name).toBeFocused();

  await ui.name.fill("Free");
  await ui.press("Create key");
  await ui.shows(/Trying again in [23] seconds/);
  await expect(ui.secret).toBeVisible();
  expect(upstream.creates).toHaveLength(4);
});
