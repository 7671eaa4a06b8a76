// Makes the dashboard's files from the wasm that cargo built. Run it at the top of the checkout.
//   bundle-dashboard.mjs WASM FOLDER
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { optimise } from "./optimise-wasm.mjs";

const [input, out] = process.argv.slice(2);
const work = mkdtempSync(join(tmpdir(), "keywright-split-"));

/** @type {(args: string[], input?: string) => string} */
const esbuild = (args, input) =>
  execFileSync("esbuild", [...args, "--minify", "--log-level=error"], { input, encoding: "utf8" }).trim();

/** @type {(file: string) => string} */
const bundle = (file) => esbuild([file, "--bundle", "--format=esm"]);

/**
 * Browsers keep these files for good, so each has a hash of its content in its name.
 * @type {(stem: string, extension: string, content: string | Uint8Array) => string}
 */
function publish(stem, extension, content) {
  const name = `${stem}-${createHash("sha256").update(content).digest("hex").slice(0, 16)}.${extension}`;
  writeFileSync(join(out, name), content);
  return name;
}

/** @type {(file: string) => string} */
const publishWasm = (file) =>
  publish(file.replace(/(_bg)?\.wasm$/, ""), "wasm", optimise(readFileSync(join(work, file))));

/**
 * Fills in index.html as Trunk would: its style sheets, the loader, and preloads.
 * @type {(names: { js: string, wasm: string, customer: string }) => string}
 */
function page({ js, wasm, customer }) {
  const html = readFileSync("index.html", "utf8");
  const sheets = [...html.matchAll(/<link data-trunk rel="inline" href="(.*?)"/g)];
  const css = sheets.map(([, file]) => readFileSync(file, "utf8")).join("");

  const urls = JSON.stringify({ wasm: `/${wasm}`, bindings: `/${js}`, customer: `/${customer}` });
  const loader = `import { start } from "./src/loader.js"; start(${urls});`;
  const head = [
    `<style>${esbuild(["--loader=css"], css)}</style>`,
    `<script type="module">${esbuild(["--bundle", "--format=esm"], loader)}</script>`,
    `<link rel="modulepreload" href="/${js}" crossorigin>`,
    `<link rel="preload" href="/${wasm}" as="fetch" type="application/wasm" crossorigin>`,
  ];
  return html
    .replace(/<link data-trunk.*?>|<!--.*?-->/gs, "")
    .replace(/\s*\n\s*/g, "\n")
    .replace("</head>", () => `${head.join("")}</head>`);
}

try {
  execFileSync("split-wasm", [input, work]);
  const parts = readdirSync(work).filter((file) => file.endsWith(".wasm") && file !== "main_bg.wasm");
  const [wasm, ...partNames] = ["main_bg.wasm", ...parts].map(publishWasm);

  let glue = bundle(join(work, "main.js"));
  parts.forEach((file, index) => (glue = glue.replaceAll(`./${file}`, `./${partNames[index]}`)));
  const js = publish("main", "js", glue);
  const customer = publish("customer", "js", bundle("src/embed/customer.js"));

  // Other sites name this file, so it can have no hash.
  writeFileSync(join(out, "embed.js"), bundle("embed/embed.js"));
  writeFileSync(join(out, "index.html"), page({ js, wasm, customer }));
} finally {
  rmSync(work, { recursive: true });
}
