import { once } from "node:events";
import { createServer } from "node:http";
import { extname } from "node:path";
import { brotliCompressSync } from "node:zlib";

import { build } from "vite";

const TYPES = { ".js": "text/javascript", ".html": "text/html", "": "application/json" };

/**
 * Builds the page for production, and serves it precompressed as Keywright serves its own.
 * @returns {Promise<import("node:http").Server>}
 */
export async function serveReactPage() {
  const { output } = await build({
    root: import.meta.dirname,
    configFile: false,
    logLevel: "error",
    build: { write: false },
  });
  const files = new Map(
    output.map((file) => [`/${file.fileName}`, brotliCompressSync(file.code ?? file.source)]),
  );
  files.set("/context", brotliCompressSync(JSON.stringify({ caller: {}, activeNames: [] })));
  const server = createServer((request, response) => {
    const path = request.url === "/" ? "/index.html" : request.url;
    response
      .writeHead(200, { "content-type": TYPES[extname(path)], "content-encoding": "br" })
      .end(files.get(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
