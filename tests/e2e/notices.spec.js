// Warnings of expiry, read by the libraries that their receivers would use.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

import ICAL from "ical.js";
import { Webhook } from "standardwebhooks";

import { expect, test } from "./support/fixtures.js";
import { linkIn, startMailServer } from "./support/mail.js";
import { KEYS } from "./support/server.js";

const DAY_MS = 86_400_000;
const SECRET = `whsec_${Buffer.from("twenty-four bytes of key").toString("base64")}`;

const leaveDays = (server, days) =>
  server.sql(`UPDATE api_keys SET expires_at = created_at + ${days * DAY_MS}`);

for (const isRelayed of [false, true]) {
  test(`the list and a calendar name what expires${isRelayed ? ", through a relay" : ""}`, async ({
    server,
    serve,
    ui,
    page,
  }) => {
    const name = `Café, ${"é".repeat(60)}; a\\nb: END:VEVENT`;
    await server.create(name);
    leaveDays(server, 5);
    const own = await server.create("Later");
    await ui.signIn(isRelayed ? (await serve(["--upstream", server.url])).url : server.url, own.apiKey);
    await expect(ui.section("Needs attention").getByRole("listitem")).toHaveText([
      `Expiring${name}This key expires in 5 days.Rotate`,
    ]);
    await page.getByRole("checkbox", { name: "Expiring soon 1" }).check();
    await expect(ui.rows).toHaveCount(1);

    const [download] = await Promise.all([page.waitForEvent("download"), ui.visit("Calendar")]);
    const calendar = new ICAL.Component(ICAL.parse(readFileSync(await download.path(), "utf8")));
    const events = calendar.getAllSubcomponents("vevent").map((event) => ({
      summary: event.getFirstPropertyValue("summary"),
      at: event.getFirstPropertyValue("dtstart").toUnixTime(),
      reminders: event
        .getAllSubcomponents("valarm")
        .map((it) => (it.getFirstPropertyValue("trigger").toSeconds() * 1000) / DAY_MS),
    }));
    expect(events).toEqual(
      (await server.keys()).map((key) => ({
        summary: `API key “${key.name}” expires`,
        at: Math.floor(Date.parse(key.expirationDate) / 1000),
        reminders: [-14, -3],
      })),
    );
  });
}

test("the creator and the admins each get one mail for all that is due, even after an outage", async ({
  serve,
  inbox,
  ui,
  page,
}) => {
  const server = await serve(inbox.flags);
  await server.call("POST", "/keywright/v1/people", { body: { email: "boss@example.com", role: "owner" } });
  await server.create("Payroll");
  const owner = server.token;
  server.token = server.run("token", "--user", "ada@example.com");
  const key = await server.create("Ada's <job>");
  await server.verify(key.apiKey);
  await server.call("GET", "/keywright/v1/usage");
  server.token = owner;
  [inbox.isDown, inbox.messages.length] = [true, 0];
  leaveDays(server, 13);

  await ui.open(server.link());
  await ui.visit("Company");
  await expect(async () => {
    await page.reload();
    await expect(page.locator("h1")).toHaveText("Company");
    await expect(page.getByText(/Delivery has been failing.*2 notices/)).toBeVisible({ timeout: 1000 });
  }).toPass();
  inbox.isDown = false;
  await expect.poll(() => inbox.messages.length, { timeout: 40_000 }).toBe(2);
  const [ada, boss] = inbox.messages.toSorted((a, b) => a.recipients[0].localeCompare(b.recipients[0]));
  expect(boss.subject).toBe("2 API keys of My company expire soon");
  expect(boss.text).toMatch(/Payroll\n +Expires in 13 days.*\n +Never used/);
  expect(ada.text).toMatch(/Ada's <job>\n.*\n +Last used just now/);
  for (const absent of ["Payroll", key.apiKey]) expect(ada.text).not.toContain(absent);
  await page.goto(linkIn(ada));
  await expect(page.locator("h1")).toHaveText("Ada's <job>");
});

test("Standard Webhooks' own library accepts each change to a key", async ({ serve }) => {
  const posts = [];
  const receiver = createServer(async (request, response) => {
    posts.push({ body: await text(request), headers: request.headers });
    response.end();
  }).listen(0, "127.0.0.1");
  await once(receiver, "listening");
  const server = await serve(["--webhook-url", `http://127.0.0.1:${receiver.address().port}`], {
    env: { KEYWRIGHT_WEBHOOK_SECRET: SECRET },
  });
  const [key, other] = [await server.create("Café 🔑"), await server.create("Other")];
  const edit = (body) => server.call("PATCH", `/keywright/v1/keys/${key.id}`, { body });
  await edit({ name: "Bar", note: "Why", paused: true });
  await edit({ paused: false, expirationDate: new Date(0).toISOString() });
  await server.call("DELETE", `${KEYS}/${other.id}`);

  const types = () => posts.map(({ body, headers }) => new Webhook(SECRET).verify(body, headers).type).sort();
  const expected = "created created deleted expired noted paused renamed resumed shortened";
  await expect.poll(types).toEqual(expected.split(" ").map((it) => `key.${it}`));
  expect(JSON.stringify(posts)).not.toContain(key.apiKey);
  receiver.close();
});

test("a shortened or renamed key has a higher sequence in the calendar", async ({ server, serve }) => {
  const [key, own] = [await server.create("Payroll"), await server.create("Own")];
  const relay = await serve(["--upstream", server.url]);
  const sequence = async (source) => {
    const answer = await source.call("GET", "/keywright/v1/calendar", { secret: own.apiKey });
    const events = new ICAL.Component(ICAL.parse(await answer.text())).getAllSubcomponents("vevent");
    return events.map((it) => new ICAL.Event(it)).find((it) => it.uid.startsWith(key.id)).sequence;
  };
  const earlier = new Date(Date.parse(key.expirationDate) - 1000).toISOString();
  for (const [body, source] of [
    [{ expirationDate: earlier }, server],
    [{ name: "Wages" }, server],
    [{ expirationDate: new Date(Date.now() + DAY_MS).toISOString() }, relay],
  ]) {
    const before = await sequence(source);
    await server.call("PATCH", `/keywright/v1/keys/${key.id}`, { body });
    const after = await sequence(source);
    expect(after).toBeGreaterThan(before);
    expect(after).toBeLessThan(2 ** 31);
  }
});

const needsStartTls = {
  disabledCommands: [],
  onMailFrom: (address, { secure }, done) =>
    done(secure ? null : Object.assign(new Error("STARTTLS first"), { responseCode: 530 })),
};
const needsLogin = {
  ...needsStartTls,
  authOptional: false,
  onAuth: ({ username, password }, session, done) => done(null, { user: `${username} ${password}` }),
};

for (const { url, options, publicUrl, isTrusted, session } of [
  {
    url: "smtp://127.0.0.1:PORT",
    publicUrl: "https://keys.example.org:8443",
    session: { hello: "keys.example.org" },
  },
  { url: "smtp://localhost:PORT", publicUrl: "http://keys", session: { hello: "example.com" } },
  { url: "smtp://127.0.0.1:PORT/own.example.net", session: { hello: "own.example.net" } },
  { url: "smtp://[::1]:PORT", options: { host: "::1" }, session: { secure: false, hello: "example.com" } },
  { url: "smtp://127.0.0.1:PORT", options: needsStartTls, session: { secure: true } },
  {
    url: "smtp://a%40b:p%3Aw@[::1]:PORT",
    options: { ...needsLogin, host: "::1" },
    session: { user: "a@b p:w" },
  },
  {
    url: "smtps://[::1]:PORT",
    options: { secure: true, host: "::1" },
    isTrusted: true,
    session: { secure: true },
  },
  {
    url: "smtp://127.0.0.1:PORT?tls=required",
    options: needsStartTls,
    isTrusted: true,
    session: { secure: true },
  },
  { url: "smtp://127.0.0.1:PORT?tls=required", options: needsStartTls },
  { url: "smtp://127.0.0.1:PORT?tls=required" },
  { url: "smtps://127.0.0.1:PORT", options: { secure: true } },
]) {
  const setting = `${url}${options?.onMailFrom ? " with STARTTLS" : ""}${isTrusted ? " and SSL_CERT_FILE" : ""}`;
  test(`mail through ${setting} ${session ? "arrives" : "is withheld"}`, async ({ serve }, { outputDir }) => {
    mkdirSync(outputDir, { recursive: true });
    const [key, cert] = ["key.pem", "cert.pem"].map((name) => `${outputDir}/${name}`);
    const request =
      "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=mail " +
      "-addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1,IP:::1";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "pipe" });
    const inbox = await startMailServer({ key: readFileSync(key), cert: readFileSync(cert), ...options });
    const flags = ["--smtp-url", url.replace("PORT", inbox.port), "--mail-from", "keys@example.com"];
    const server = await serve(publicUrl ? [...flags, "--public-url", publicUrl] : flags, {
      env: isTrusted ? { SSL_CERT_FILE: cert } : {},
    });
    await server.call("POST", "/keywright/v1/people", { body: { email: "ada@example.com", role: "owner" } });
    if (session) {
      await expect.poll(() => inbox.messages).toMatchObject([{ session }]);
      expect(inbox.messages[0].headers.get("mime-version")).toBe("1.0");
    } else {
      const delivery = async () => (await server.call("GET", "/keywright/v1/delivery")).json();
      await expect.poll(delivery).toMatchObject({ results: [{ failing: 1 }] });
      expect(inbox.messages).toEqual([]);
    }
    await inbox.stop();
  });
}
