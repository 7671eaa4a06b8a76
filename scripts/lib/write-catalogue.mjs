// Prints the npm package's union types, as the built WebAssembly in a folder reports them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const folder = process.argv[2];
const rules = await import(pathToFileURL(join(folder, "rules.js")).href);
rules.initSync({ module: readFileSync(join(folder, "rules_bg.wasm")) });

/** @type {(name: string, members: string[]) => string} */
const union = (name, members) => `export type ${name} =${members.map((it) => `\n  | "${it}"`).join("")};\n`;

/** @type {{ id: string }[]} */
const scopes = rules.scopes();
console.log(
  union(
    "Scope",
    scopes.map((scope) => scope.id),
  ),
);
console.log(union("ProblemCode", rules.codes()));
