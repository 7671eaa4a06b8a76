import { chromium } from "@playwright/test";

import { launchOptions } from "../../tests/e2e/support/chromium.js";

/** @typedef {import("@playwright/test").Page} Page */

export const browser = await chromium.launch(launchOptions);

/** @type {<T>(work: (page: Page) => Promise<T>) => Promise<T>} */
export async function inFreshProfile(work) {
  const page = await browser.newPage();
  const result = await work(page);
  await page.context().close();
  return result;
}

/**
 * Returns a function that gives the CPU its speed back.
 * @type {(page: Page, network?: object) => Promise<() => Promise<unknown>>}
 */
export async function slowDown(page, network) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await devtools.send("Network.enable");
  if (network) await devtools.send("Network.emulateNetworkConditions", network);
  return () => devtools.send("Emulation.setCPUThrottlingRate", { rate: 1 });
}
