// Replaces the one wasm that Trunk built with a first part and parts that load later, and
// minifies the scripts beside it.
//   split-wasm.mjs CARGOS_WASM TRUNKS_FOLDER
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";

// Less inlining and merging, and like functions side by side, give brotli more to work with.
// The exports are those of wasm-streams, which Leptos links for its server functions.
const WASM_OPT = `-Oz --one-caller-inline-max-function-size=30 --skip-pass=merge-similar-functions
  --skip-pass=local-cse --remove-exports=*intounderlying* --remove-unused-module-elements
  --reorder-functions-by-name --strip-producers --enable-bulk-memory --enable-nontrapping-float-to-int
  --enable-reference-types --enable-multivalue`.split(/\s+/);
const BINDGEN = "--target web --no-typescript --no-demangle --keep-lld-exports --out-name main".split(" ");

const [input, out] = process.argv.slice(2);
const work = mkdtempSync(join(tmpdir(), "keywright-split-"));

/** @type {(program: string, ...args: string[]) => Promise<string>} */
const run = async (program, ...args) => (await promisify(execFile)(program, args, { cwd: work })).stdout;

/** @type {(file: string) => Promise<string>} */
const bundle = (file) => run("esbuild", file, "--bundle", "--minify", "--format=esm");

/**
 * Browsers keep these files for good, so each has a hash of its content in its name.
 * @type {(stem: string, extension: string, content: string | Buffer) => string}
 */
function publish(stem, extension, content) {
  const name = `${stem}-${createHash("sha256").update(content).digest("hex").slice(0, 16)}.${extension}`;
  writeFileSync(join(out, name), content);
  return name;
}

/** @type {(file: string) => Promise<string>} */
async function optimise(file) {
  await run("wasm-opt", file, ...WASM_OPT, "--output", file);
  return publish(file.replace(/(_bg)?\.wasm$/, ""), "wasm", readFileSync(join(work, file)));
}

try {
  await run("wasm-split-cli", input, work);
  await run("wasm-bindgen", "main.wasm", "--out-dir", work, ...BINDGEN);
  const parts = readdirSync(work).filter((file) => file.endsWith(".wasm") && !/^main(_bg)?\./.test(file));
  const [wasm, ...partNames] = await Promise.all(["main_bg.wasm", ...parts].map(optimise));

  let glue = await bundle("main.js");
  parts.forEach((file, index) => (glue = glue.replaceAll(`./${file}`, `./${partNames[index]}`)));

  let page = readFileSync(join(out, "index.html"), "utf8");
  const js = publish("main", "js", glue);
  for (const trunks of readdirSync(out).filter((file) => file.startsWith("keywright-dashboard"))) {
    page = page.replaceAll(trunks, trunks.endsWith(".js") ? js : wasm);
    rmSync(join(out, trunks));
  }

  const [element, customer] = await Promise.all(
    ["embed.js", "customer.js"].map((it) => bundle(join(resolve(out), it))),
  );
  for (const source of readdirSync(out).filter((file) => file.startsWith("customer")))
    rmSync(join(out, source));
  // Other sites name this file, so it can have no hash.
  writeFileSync(join(out, "embed.js"), element);
  page = page.replace("customer.js", publish("customer", "js", customer));
  writeFileSync(join(out, "index.html"), page);
} finally {
  rmSync(work, { recursive: true });
}
