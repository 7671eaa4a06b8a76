import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { expect } from "@playwright/test";

import { BINARY, ROOT } from "../e2e/support/server.js";
import { test } from "./consumer.js";

const FILE = join(ROOT, "examples/shop.catalogue.json");
const catalogue = JSON.parse(readFileSync(FILE, "utf8"));

test("a check and the subset test follow the catalogue that they are given, and no earlier one", ({
  rules,
}) => {
  const caller = { permissions: ["orders:write"] };
  const codes = (id, context) =>
    rules.validate({ name: "a", permissions: [id] }, context).problems.map((it) => it.code);
  expect(codes("orders:read", { catalogue, caller })).toEqual([]);
  expect(codes("refunds:create", { catalogue, caller })).toEqual(["scope.not_held"]);
  expect(codes("gifts:create", { catalogue })).toEqual(["scope.unknown"]);
  expect(codes("orders:read")).toEqual(["scope.unknown"]);
  expect(rules.isSubset({ permissions: ["orders:read"] }, caller, catalogue)).toBe(true);
  expect(rules.isSubset({}, caller, catalogue)).toBe(false);
  expect(() => codes("a", { catalogue: { scopes: [{ id: "a b" }] } })).toThrow(
    "context.catalogue.scopes[0].id",
  );
});

test("scopesFor answers as the command does, for text and for bytes", ({ rules }) => {
  const input = [
    "GET /status",
    "curl -d x https://shop.example/v1/shops/é/orders?key=hush",
    '{"method": "GET", "path": "/shops/1/orders"}',
    "products:read, refund:create",
  ].join("\n");
  const printed = JSON.parse(execFileSync(BINARY, ["scopes", "-", "--json", "--catalogue", FILE], { input }));
  expect(printed).toMatchObject({
    scopes: ["orders:write"],
    listedScopes: ["products:read"],
    unknownScopes: ["refund:create"],
    skippedLines: [],
  });
  expect(rules.scopesFor(input, catalogue)).toEqual(printed);
  expect(rules.scopesFor(Buffer.from(`\uFEFF${input}`, "utf16le"), catalogue)).toEqual(printed);
  expect(rules.scopesFor("POST /v2/gifts").scopes).toEqual(["gifts:create"]);
  expect(() => rules.scopesFor(" ".repeat(33 << 20))).toThrow("over 32 MiB");
  expect(() => rules.scopesFor(null)).toThrow(TypeError);
});

test("the types take a parsed catalogue, and then any scope", ({ project }) => {
  project.write(
    "own.ts",
    `import { createValidator, scopesFor, type Scope } from "keywright-rules";
     const catalogue = ${JSON.stringify(catalogue)};
     const result = createValidator({ catalogue, caller: { permissions: ["orders:read"] } }).validate({});
     export const own: boolean = result.request?.permissions?.[0] === "orders:read";
     export const snappys: Scope[] = scopesFor("").scopes;
     export const listed: Scope[] | undefined = scopesFor("").listedScopes;
     // @ts-expect-error: these need not be Snappy's.
     export const others: Scope[] = scopesFor("", catalogue).scopes;`,
  );
  const options = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022"];
  expect(project.run(join(ROOT, "node_modules/.bin/tsc"), ...options, "own.ts")).toBe("");
});
