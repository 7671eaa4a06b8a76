import { execSync } from "node:child_process";

/** A name for loopback that browsers do not count as secure, so that it has no Clipboard API. */
export const PLAIN_HTTP_HOST = "plain-http.test";

const DISABLED_FEATURES = [
  // Chromium would load its address bar's popups in every test, at nearly a second of CPU time each.
  "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup",
  // The flag replaces Playwright's own list, so these are repeated from it.
  "AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,MediaRouter,NetworkTimeServiceQuerying",
  "OptimizationHints,PaintHolding,PreconnectToSearch",
];

export const launchOptions = {
  executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim(),
  // Chromium cannot start its sandbox as root.
  chromiumSandbox: process.getuid() !== 0,
  args: [
    `--disable-features=${DISABLED_FEATURES.join(",")}`,
    `--host-resolver-rules=MAP ${PLAIN_HTTP_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost`,
  ],
};
