// The dashboard in Chromium.
import { Keywright } from "../tests/e2e/support/server.js";
import { browser } from "./page/browser.js";
import { measureFirstVisit } from "./page/first-visit.js";
import { measureKeystrokes } from "./page/keystrokes.js";
import { serveReactPage } from "./react-page/serve.js";

const [server, react] = await Promise.all([Keywright.start(["--max-active-keys", "200"]), serveReactPage()]);
try {
  await measureFirstVisit(server, `http://127.0.0.1:${react.address().port}/`);
  await measureKeystrokes(server);
} finally {
  await Promise.all([browser.close(), server.stop(), react.close()]);
}
