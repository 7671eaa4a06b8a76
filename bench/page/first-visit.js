// The bytes and the time to a usable form, beside a React page.
import { Dashboard } from "../../tests/e2e/support/dashboard.js";
import { printTable, ratio, rounded, spread } from "../report.js";
import { firstVisitBytes } from "../sizes.js";
import { inFreshProfile, slowDown } from "./browser.js";

/** @typedef {import("@playwright/test").Page} Page */
/** @typedef {import("../../tests/e2e/support/server.js").Keywright} Keywright */

const LOADS = 9;
const SLOW_NETWORK = {
  offline: false,
  latency: 150,
  downloadThroughput: 1_600_000 / 8,
  uploadThroughput: 750_000 / 8,
};

/**
 * Milliseconds to the first paint, and to the frame after the name field appears. The visitor has a
 * session and an empty cache.
 * @type {(page: Page, server: Keywright, url: string) => Promise<{ painted: number, usable: number }>}
 */
async function load(page, server, url) {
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

/** @type {(server: Keywright, reactUrl: string) => Promise<void>} */
export async function measureFirstVisit(server, reactUrl) {
  const ownBytes = await inFreshProfile((page) =>
    firstVisitBytes(page, server.link(), () => new Dashboard(page).press("New key")),
  );
  const reactBytes = await inFreshProfile((page) =>
    firstVisitBytes(page, reactUrl, () => page.locator("#name").waitFor()),
  );
  const [own, peer] = [[], []];
  for (let round = 0; round < LOADS; round++) {
    own.push(await inFreshProfile((page) => load(page, server, `${server.url}/#/new`)));
    peer.push(await inFreshProfile((page) => load(page, server, reactUrl)));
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
}
