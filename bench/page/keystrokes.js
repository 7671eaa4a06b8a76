// The time from a keystroke to its feedback.
import assert from "node:assert/strict";

import { Dashboard } from "../../tests/e2e/support/dashboard.js";
import { percentile, printTable, spread } from "../report.js";
import { inFreshProfile, slowDown } from "./browser.js";

/** @typedef {import("@playwright/test").Page} Page */

const TYPING_ROUNDS = 5;
const KEYSTROKES = 100;

/**
 * The p95 of each round, until the feedback is in the DOM and laid out: from the key going down, and
 * from the `input` event, which is when the page first hears of the new text. Each character is typed
 * and taken back, so that the feedback changes on every keystroke.
 * @type {(page: Page, field: string, start: string, feedback: string, characters?: string) => Promise<string[]>}
 */
async function typing(page, field, start, feedback, characters = "123456789") {
  await page.locator(field).fill(start);
  const listeners = await page.evaluateHandle((feedback) => {
    const listeners = new AbortController();
    const { signal } = listeners;
    let down, heard;
    addEventListener("keydown", () => (down = performance.now()), { capture: true, signal });
    addEventListener("input", () => (heard = performance.now()), { capture: true, signal });
    // Microtasks, and so Leptos's effects, have run by the time that the event bubbles up here.
    const record = () => {
      document.body.getBoundingClientRect();
      const now = performance.now();
      window.strokes.push({
        times: [now - down, now - heard],
        said: document.querySelector(feedback).textContent,
      });
    };
    addEventListener("input", record, { signal });
    return listeners;
  }, feedback);
  const rounds = [];
  for (let round = 0; round < TYPING_ROUNDS; round++) {
    await page.evaluate(() => (window.strokes = []));
    for (let stroke = 0; stroke < KEYSTROKES; stroke++) {
      await page.keyboard.press(stroke % 2 ? "Backspace" : characters[stroke % characters.length], {
        delay: 30,
      });
    }
    const strokes = await page.evaluate(() => window.strokes);
    assert(
      strokes.length === KEYSTROKES && strokes.every((it, index) => it.said !== strokes[index - 1]?.said),
    );
    rounds.push(strokes);
  }
  await listeners.evaluate((it) => it.abort());
  const p95 = (strokes, from) =>
    percentile(
      strokes.map(({ times }) => times[from]),
      0.95,
    );
  return [0, 1].map((from) => spread(rounds.map((strokes) => p95(strokes, from))));
}

/** @type {(server: import("../../tests/e2e/support/server.js").Keywright) => Promise<void>} */
export async function measureKeystrokes(server) {
  server.addAccounts(999);
  for (let index = 0; index < 100; index++)
    await server.create(`Key ${index}`, { permissions: ["gifts:create", "products:read"] });
  const rows = await inFreshProfile(async (page) => {
    const ui = new Dashboard(page);
    await ui.open(server.link());
    await slowDown(page);
    // A digit is in most keys' ids, and a z is in no key.
    const someKeys = await typing(page, "#search", "key ", ".tally .status");
    const allKeys = await typing(page, "#search", "key ", ".tally .status", "z");
    await ui.draft("Key");
    const name = await typing(page, "#name", "Key ", "#name-error");
    await page.getByRole("radio", { name: "Specific accounts" }).check();
    const accounts = await typing(page, "#account-search", "store 00", ".picker .status");
    await page.locator("#account-search").fill("");
    await ui.press("Choose all that match");
    const nameWithAll = await typing(page, "#name", "Key ", "#name-error");
    return [
      ["Name", ...name],
      ["Name, with all 1,000 accounts chosen", ...nameWithAll],
      ["Account search", ...accounts],
      ["Key search, between about 80 and 100 rows", ...someKeys],
      ["Key search, between 0 and 100 rows", ...allKeys],
    ];
  });
  const floor = await inFreshProfile(async (page) => {
    await page.setContent('<input oninput="this.nextSibling.textContent = this.value"><p></p>');
    await slowDown(page);
    return ["A bare field that echoes its text", ...(await typing(page, "input", "Key ", "p"))];
  });
  printTable(
    ["Keystroke to feedback, p95 in ms", "From the key", "From the `input` event"],
    [...rows, floor],
  );
}
