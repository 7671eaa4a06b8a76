import { readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import { KEYS } from "./server.js";

/** The page, by the roles and names that a user meets. */
export class Dashboard {
  /** `root` is the frame, where the pages are embedded. */
  constructor(page, root = page) {
    this.page = page;
    this.root = root;
    this.name = root.getByRole("textbox", { name: "Name" });
    this.secret = root.getByRole("textbox", { name: "API key secret" });
    this.search = root.getByRole("searchbox", { name: "Search keys" });
    this.dialog = root.getByRole("dialog");
    this.summary = root.getByRole("region", { name: "Summary" });
    this.calls = root.getByRole("textbox", { name: "Find scopes from API calls" });
    this.rows = root.locator("tbody").getByRole("row");
    this.creates = [];
    page.on("request", (request) => {
      if (request.method() === "POST" && new URL(request.url()).pathname === KEYS)
        this.creates.push(request.postDataJSON());
    });
  }

  button(name) {
    return this.root.getByRole("button", { name, exact: true });
  }

  async press(name) {
    await this.button(name).click();
  }

  /** Unlike a click, a key press does not wait for its button to be enabled. */
  async pressByKeyboard(name) {
    await expect(this.button(name)).toBeEnabled();
    await this.button(name).press("Enter");
  }

  scope(id) {
    return this.root.getByRole("checkbox", { name: new RegExp(`${id}(?!:)`) });
  }

  row(name) {
    return this.rows.filter({ has: this.link(name) });
  }

  link(name) {
    return this.root.getByRole("link", { name, exact: true });
  }

  /** Follows a link, such as a key's name. */
  async visit(name) {
    await this.link(name).first().click();
  }

  section(name) {
    return this.root.getByRole("region", { name, exact: true });
  }

  async rotate(name) {
    await this.press(`Rotate ${name}`);
    await this.press("Rotate key");
  }

  menuButton(name) {
    return this.button(`More actions for ${name}`);
  }

  /** Chooses an item in the menu of a key's row. */
  async choose(name, item) {
    await this.menuButton(name).click();
    await this.root.getByRole("menuitem", { name: item, exact: true }).click();
  }

  async shows(text) {
    await expect(this.root.getByText(text).filter({ visible: true }).first()).toBeVisible();
  }

  async open(link) {
    await this.page.goto(link);
    await this.shows(/^\d+ of \d+ keys$/);
  }

  async signIn(url, credential) {
    await this.page.goto(url);
    await this.enter(credential);
    await this.shows(/^\d+ of \d+ keys$/);
  }

  /** Waits for the server's answer, because leaving the page sooner would keep the session. */
  async signOut() {
    await this.press("Sign out");
    await expect(this.button("Sign in")).toBeVisible();
  }

  async enter(credential) {
    await this.root.getByLabel("API key or token").fill(credential);
    await this.press("Sign in");
  }

  /** Opens the form and fills in the least that it needs. */
  async draft(name, scope = "products:read") {
    await this.press("New key");
    await this.name.fill(name);
    await this.scope(scope).check();
  }

  async openAdvanced() {
    await this.root.getByText("Advanced", { exact: true }).click();
  }

  async submit() {
    await this.press("Create key");
    return this.secret.inputValue();
  }

  async discardSecret() {
    await this.press("Done");
    await this.press("Close without saving");
    await expect(this.dialog).toBeHidden();
  }

  async clipboard() {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  async paste(field, text) {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await field.press("ControlOrMeta+V");
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  /** Everything that script on the page can read. */
  traces() {
    return this.page.evaluate(async () => {
      const values = [...document.querySelectorAll("input, textarea")].map((field) => field.value);
      const stores = [localStorage, sessionStorage, await indexedDB.databases(), document.cookie];
      return JSON.stringify([
        document.documentElement.outerHTML,
        values,
        stores,
        history.state,
        location.href,
      ]);
    });
  }

  /** Replaces the answer to the next creates, `times` of them. */
  onCreate(handler, times = 1) {
    let left = times;
    return this.page.route(`**${KEYS}*`, (route) =>
      route.request().method() === "POST" && left-- > 0 ? handler(route) : route.fallback(),
    );
  }
}
