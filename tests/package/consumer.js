import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { test as base } from "../e2e/support/fixtures.js";
import { TARGET } from "../e2e/support/server.js";

export function artifact(pattern) {
  const folder = join(TARGET, "artifacts");
  return join(
    folder,
    readdirSync(folder).find((name) => pattern.test(name)),
  );
}

export const test = base.extend({
  /** A project outside the checkout, with the tarball installed. */
  project: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), "keywright-consumer-"));
      const write = (name, text) => writeFileSync(join(folder, name), text);
      const run = (program, ...args) =>
        execFileSync(program, args, {
          cwd: folder,
          env: { ...process.env, FORCE_COLOR: "0" },
          encoding: "utf8",
          stdio: "pipe",
        });
      write("package.json", '{"type": "module"}');
      run("npm", "install", "--offline", artifact(/\.tgz$/));
      await use({ folder, write, run });
      rmSync(folder, { recursive: true });
    },
    { scope: "worker" },
  ],

  rules: async ({ project }, use) => {
    const entry = createRequire(join(project.folder, "package.json")).resolve("keywright-rules");
    await use(await import(pathToFileURL(entry)));
  },
});
