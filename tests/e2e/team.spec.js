// People, mailed links, and the company's names.
import { Dashboard } from "./support/dashboard.js";
import { expect, test } from "./support/fixtures.js";
import { linkIn } from "./support/mail.js";
import { withResolvers } from "./support/promises.js";
import { KEYS } from "./support/server.js";

const add = async (server, email, role = "tools-admin") =>
  (await server.call("POST", "/keywright/v1/people", { body: { email, role } })).json();

test("an owner passes a link on, changes a role, and removes the person along with their keys", async ({
  server,
  ui,
  page,
  browser,
}) => {
  await add(server, "boss@example.com", "owner");
  await ui.open(server.link());
  await ui.visit("People");
  await ui.shows("The last owner");
  await expect(ui.button("Remove boss@example.com")).toBeHidden();
  await page.getByLabel("Email address").fill("ada");
  await ui.press("Add person");
  await ui.shows("Give one email address");
  await page.getByLabel("Email address").fill("Ada@example.com ");
  await ui.press("Add person");
  const link = await ui.dialog.locator("pre").innerText();
  await ui.press("Done");

  const ada = new Dashboard(await browser.newPage());
  await ada.page.goto(link);
  await ada.shows(/operator.? has invited you to manage the API keys of .?My company/);
  const row = page.getByRole("listitem").filter({ hasText: "ada@example.com" });
  await expect(row).toContainText("Invited");
  await ada.press("Sign in");
  await ada.draft("Ada's key");
  const secret = await ada.submit();
  await ada.discardSecret();
  await ada.visit("People");
  await ada.shows("Only an owner can change this list");

  await page.getByLabel("Role of ada@example.com").selectOption("Owner");
  await ui.press("Make owner");
  await ui.shows("Changed the role of");
  await expect(row).toContainText("Active");
  await ui.press("Remove ada@example.com");
  await ui.press("Remove person");
  await expect(ui.dialog).toContainText(/Removed.*Ada's key/);
  await ada.visit("Audit log");
  await ada.shows("Your session has ended");
  await ada.page.close();

  await ui.press("Review and delete");
  await ui.press("Delete key");
  await expect.poll(() => server.verify(secret)).toBe(401);
  await ui.visit("Audit log");
  await expect(ui.rows).toContainText([
    "Deleted",
    "Person removed",
    "Role changed",
    "Created",
    "Person added",
  ]);
});

test("the operator is asked before making an owner, and can undo it", async ({ server, ui, page }) => {
  await add(server, "ada@example.com");
  await ui.open(server.link());
  await ui.visit("People");
  const role = page.getByLabel("Role of ada@example.com");
  const roles = async () =>
    (await (await server.call("GET", "/keywright/v1/people")).json()).results.map((it) => it.role);
  await role.selectOption("Owner");
  await ui.press("Cancel");
  await expect(role).toHaveValue("tools-admin");
  await role.selectOption("Owner");
  await ui.press("Make owner");
  await ui.shows("Changed the role of");
  await expect(role).toHaveValue("owner");
  expect(await roles()).toEqual(["owner"]);
  await role.selectOption("Tools admin");
  await expect.poll(roles).toEqual(["tools-admin"]);

  await page.getByLabel("Email address").fill("bo@example.com");
  await page.getByLabel("Role", { exact: true }).selectOption("Owner");
  await ui.press("Add person");
  await ui.press("Make owner");
  await ui.press("Done");
  expect(await roles()).toEqual(["tools-admin", "owner"]);
});

test("an invitation is mailed with names as text, and a scanner does not use it up", async ({
  serve,
  inbox,
  ui,
  page,
  browser,
}) => {
  const server = await serve(inbox.flags);
  const name = 'Müller & "Söhne" <b>, Bcc: x@example.com =?utf-8?q?x?=';
  await server.call("PATCH", "/keywright/v1/company", { body: { name } });
  expect((await add(server, "ada@example.com")).mailed).toBe(true);
  const [message] = inbox.messages;
  expect(message).toMatchObject({
    recipients: ["ada@example.com"],
    subject: `Your invitation to Keywright for ${name.replace("=?", "= ?")}`,
    html: false,
  });
  expect(message.text).toContain(name);

  const scanner = await browser.newPage();
  await scanner.goto(linkIn(message), { waitUntil: "networkidle" });
  await scanner.close();
  await page.goto(linkIn(message));
  await ui.press("Sign in");
  await ui.shows("ada@example.com (tools-admin)");

  inbox.isDown = true;
  expect(await add(server, "bo@example.com")).toMatchObject({ mailed: false, link: /#mailed=/ });
  await ui.visit("Company");
  await ui.shows("Email to bo@example.com failed: the email server refused the message with code 451.");
});

test("a link's preview that is refused after the sign-in does not end the session", async ({
  server,
  ui,
  page,
}) => {
  const { link } = await add(server, "ada@example.com");
  // The second time, Ada is signed in already.
  for (let visit = 0; visit < 2; visit++) {
    await page.goto("about:blank");
    const { promise: held, resolve } = withResolvers();
    await page.route("**/session/preview*", (route) => resolve(route), { times: 1 });
    await page.goto(link);
    const route = await held;
    await ui.press("Sign in");
    await ui.shows("ada@example.com (tools-admin)");
    await ui.press("New key");

    const response = await route.fetch();
    expect(response.status()).toBe(401);
    await route.fulfill({ response });
    await ui.scope("products:read").check();
    await expect(ui.summary).toContainText("products:read");
  }
});

test("“Email me a link” answers alike for any address, is limited, and its link lives minutes", async ({
  serve,
  inbox,
  ui,
  page,
}) => {
  const server = await serve([...inbox.flags, "--public-url", "https://keys.example.com"]);
  await add(server, "ada@example.com");
  await page.goto(server.url);
  for (const address of ["nobody@example.com", "ADA@example.com"]) {
    await page.getByLabel("Email address").fill(address);
    await ui.press("Email me a link");
    await ui.shows("If that address is on the list");
  }
  await expect.poll(() => inbox.messages.length).toBe(2);
  const [start, token] = linkIn(inbox.messages[1]).split("#");
  expect(start).toBe("https://keys.example.com/");
  await page.goto(`${server.url}/#${token}`);
  await ui.press("Sign in");
  await ui.signOut();

  const ask = async (email) =>
    (await server.call("POST", "/keywright/v1/session/email", { body: { email } })).status;
  for (const address of ["nobody@example.com", "ada@example.com"]) {
    const statuses = [];
    while (statuses.length < 5) {
      statuses.push(await ask(address));
      const sent = address === "ada@example.com" ? Math.min(statuses.length, 4) : 0;
      await expect.poll(() => inbox.messages.length).toBe(2 + sent);
    }
    expect(statuses).toEqual([202, 202, 202, 202, 429]);
  }
  expect(new Set(inbox.messages.flatMap((it) => it.recipients))).toEqual(new Set(["ada@example.com"]));
  server.sql(`UPDATE tickets SET expires_at = expires_at - ${16 * 60_000}`);
  await page.goto(`${server.url}/#${linkIn(inbox.messages[5]).split("#")[1]}`);
  await ui.press("Sign in");
  await ui.shows("That link has been used, or has expired");
});

test("the first run offers to name the company and yourself, and accounts are added and renamed", async ({
  server,
  serve,
  ui,
  page,
}) => {
  await ui.open(server.link());
  await ui.visit("Name your company and yourself");
  await page.getByLabel("Company name").fill("Acme");
  await ui.press("Rename company");
  await expect(page.getByRole("banner")).toContainText("Acme");
  await page.getByLabel("Your name").fill("Ada");
  await ui.press("Save name");
  await expect(page.getByRole("banner")).toContainText("Ada (owner)");
  await expect(page.getByText("The session has changed")).toBeHidden();

  await page.getByLabel("Account name").fill("Berlin");
  await ui.press("Add account");
  await ui.press("Rename Berlin");
  await page.getByLabel("New name").fill("Bonn");
  await ui.press("Save");
  await expect(ui.button("Rename Bonn")).toBeVisible();

  const restarted = await serve(["--link"], { beside: server });
  await ui.open(await restarted.nextUrl());
  await expect(page.getByRole("banner")).toContainText("Ada (owner)");
});

test("a second account with the same name is added only after a warning", async ({ server, ui, page }) => {
  await ui.open(server.link());
  await ui.visit("Company");
  const renames = page.getByRole("button", { name: /^Rename canada/i });
  await page.getByLabel("Account name").fill("Canada");
  await ui.press("Add account");
  await expect(renames).toHaveCount(1);
  await page.getByLabel("Account name").fill(" canada");
  await ui.press("Add account");
  await ui.shows("Another account already has this name");
  await expect(renames).toHaveCount(1);
  await ui.press("Add account");
  await expect(renames).toHaveCount(2);
});

test("a deleted key is offered in the audit log, and its secret names the keys that it made", async ({
  server,
  ui,
  page,
}) => {
  const parent = await server.create("Parent");
  await server.call("POST", KEYS, { secret: parent.apiKey, body: { name: "Child" } });
  await server.call("DELETE", `${KEYS}/${parent.id}`);
  await ui.open(server.link());
  await ui.visit("Audit log");
  await page.getByRole("combobox", { name: "Key" }).selectOption(parent.id);
  await expect(ui.rows).toHaveCount(2);
  await ui.visit("Identify a secret");
  await page.getByLabel("Leaked secret").fill(parent.apiKey);
  await ui.press("Identify");
  await expect(ui.link("Child")).toBeVisible();
});
