import { writeFileSync } from "node:fs";

import { expect, test } from "./support/fixtures.js";

const CALLED = ["POST /orders", "GET /products", "DELETE /carts/7"];
const OTHERS = ["GET /orders", "POST /products", "GET /carts/7", "POST /reset"];

const CATALOGUE = {
  scopes: [
    "orders:read",
    "orders:write",
    "products:read",
    "products:write",
    "carts:read",
    "carts:delete",
    "admin",
  ].map((id) => ({ id })),
  routes: [
    { method: "GET", path: "/orders", anyOf: [["orders:read"]] },
    { method: "POST", path: "/orders", anyOf: [["orders:write"]] },
    { method: "GET", path: "/products", anyOf: [["products:read"]] },
    { method: "POST", path: "/products", anyOf: [["products:write"]] },
    { method: "GET", path: "/carts/{id}", anyOf: [["carts:read"]] },
    { method: "DELETE", path: "/carts/{id}", anyOf: [["carts:delete"]] },
    { method: "POST", path: "/reset", anyOf: [["admin"]] },
  ],
};

const COMMANDS = String.raw`curl https://shop.example/orders \
  -H 'Content-Type: application/json' \
  -d '[
  {
    "text": "ask an admin"
  }
]'
curl https://shop.example/products \
  -H 'Accept: application/json'
curl -X DELETE \
  https://shop.example/carts/7`;

test("a key made from pasted curl commands passes exactly those calls at the gate", async ({
  serve,
  ui,
}, info) => {
  const file = info.outputPath("catalogue.json");
  writeFileSync(file, JSON.stringify(CATALOGUE));
  const server = await serve(["--catalogue", file]);
  await ui.open(server.link());
  await ui.press("New key");
  await ui.name.fill("From curl");
  await ui.paste(ui.calls, COMMANDS);
  await ui.shows(/^These calls need 3 scopes\.$/);
  await ui.press("Use these scopes");
  const secret = await ui.submit();

  const gate = async (call) => {
    const [method, uri] = call.split(" ");
    const headers = { "x-api-key": secret, "x-forwarded-method": method, "x-forwarded-uri": uri };
    return (await fetch(`${server.url}/keywright/v1/gate`, { headers })).status;
  };
  for (const call of CALLED) expect(await gate(call), call).toBe(200);
  for (const call of OTHERS) expect(await gate(call), call).toBe(403);
});
