import { defineConfig } from "@playwright/test";

import { launchOptions } from "./tests/e2e/support/chromium.js";

export default defineConfig({
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  reporter: "list",
  use: {
    launchOptions,
    locale: "en-US",
    timezoneId: "America/New_York",
    actionTimeout: 15_000,
    trace: "retain-on-failure",
  },
  projects: [
    { name: "dashboard", testDir: "tests/e2e" },
    { name: "package", testDir: "tests/package" },
  ],
});
