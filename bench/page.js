// The dashboard in Chromium: its bytes and its time to a usable form beside a React page, and its keystrokes.
import assert from "node:assert/strict";

import { chromium } from "@playwright/test";

import { launchOptions } from "../tests/e2e/support/chromium.js";
import { Dashboard } from "../tests/e2e/support/dashboard.js";
import { Keywright } from "../tests/e2e/support/server.js";
import { serveReactPage } from "./react-page/serve.js";
import { percentile, printTable, ratio, rounded, spread } from "./report.js";
import { firstVisitBytes } from "./sizes.js";

/** @typedef {import("@playwright/test").Page} Page */

const LOADS = 9;
const TYPING_ROUNDS = 5;
const KEYSTROKES = 100;
const SLOW_NETWORK = {
  offline: false,
  latency: 150,
  downloadThroughput: 1_600_000 / 8,
  uploadThroughput: 750_000 / 8,
};

const browser = await chromium.launch(launchOptions);
const [server, react] = await Promise.all([Keywright.start(["--max-active-keys", "200"]), serveReactPage()]);
const reactUrl = `http://127.0.0.1:${react.address().port}/`;

/** @type {<T>(work: (page: Page) => Promise<T>) => Promise<T>} */
async function inFreshProfile(work) {
  const page = await browser.newPage();
  const result = await work(page);
  await page.context().close();
  return result;
}

/** @type {(page: Page, network?: object) => Promise<void>} */
async function slowDown(page, network) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await devtools.send("Network.enable");
  if (network) await devtools.send("Network.emulateNetworkConditions", network);
}

/**
 * Milliseconds to the first paint, and to the frame after the name field appears. The visitor has a
 * session and an empty cache.
 * @type {(page: Page, url: string) => Promise<{ painted: number, usable: number }>}
 */
async function load(page, url) {
  await page.request.post(`${server.url}/keywright/v1/session`, {
    data: { credential: server.run("token") },
  });
  await slowDown(page, SLOW_NETWORK);
  await page.addInitScript(() => {
    window.usable = new Promise((resolve) => {
      const afterFrame = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now()), 0));
      new MutationObserver(() => document.getElementById("name") && afterFrame()).observe(document, {
        childList: true,
        subtree: true,
      });
    });
    window.painted = new Promise((resolve) => {
      const look = (list) =>
        list.getEntriesByName("first-contentful-paint").forEach((it) => resolve(it.startTime));
      new PerformanceObserver(look).observe({ type: "paint", buffered: true });
    });
  });
  await page.goto(url, { waitUntil: "commit" });
  return page.evaluate(async () => ({ usable: await window.usable, painted: await window.painted }));
}

/**
 * The p95 of each round, until the feedback is in the DOM and laid out: from the key going down, and
 * from the `input` event, which is when the page first hears of the new text. Each character is typed
 * and taken back, so that the feedback changes on every keystroke.
 * @type {(page: Page, field: string, start: string, feedback: string) => Promise<string[]>}
 */
async function typing(page, field, start, feedback) {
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
      await page.keyboard.press(stroke % 2 ? "Backspace" : String(1 + (stroke % 9)), { delay: 30 });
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

try {
  const ownBytes = await inFreshProfile((page) =>
    firstVisitBytes(page, server.link(), () => new Dashboard(page).press("New key")),
  );
  const reactBytes = await inFreshProfile((page) =>
    firstVisitBytes(page, reactUrl, () => page.locator("#name").waitFor()),
  );
  const [own, peer] = [[], []];
  for (let round = 0; round < LOADS; round++) {
    own.push(await inFreshProfile((page) => load(page, `${server.url}/#/new`)));
    peer.push(await inFreshProfile((page) => load(page, reactUrl)));
  }
  const times = (title, field) => {
    const [a, b] = [own, peer].map((loads) => loads.map((it) => it[field]));
    return [title, spread(a), spread(b), ratio(a, b)];
  };
  printTable(
    ["First visit", "Keywright", "React form", "Ratio"],
    [
      [
        "kB on the wire",
        rounded(ownBytes / 1000),
        rounded(reactBytes / 1000),
        ratio([ownBytes], [reactBytes]),
      ],
      times("ms to the first paint", "painted"),
      times("ms to a usable form", "usable"),
    ],
  );

  server.addAccounts(999);
  for (let index = 0; index < 100; index++)
    await server.create(`Key ${index}`, { permissions: ["gifts:create", "products:read"] });
  const rows = await inFreshProfile(async (page) => {
    const ui = new Dashboard(page);
    await ui.open(server.link());
    await slowDown(page);
    const keys = await typing(page, "#search", "key ", ".tally .status");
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
      ["Key search, between 11 and 100 rows", ...keys],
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
} finally {
  await Promise.all([browser.close(), server.stop(), react.close()]);
}
