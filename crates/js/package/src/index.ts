import { wasm } from "./ready.js";
import load, * as rules from "./rules.js";
import type { Context, Grant, ProblemCode, Result, ScopeInfo, Validator } from "./types.js";

export type * from "./types.js";

let loading: Promise<unknown> | undefined;

/**
 * Loads the WebAssembly. A browser needs this once, before anything else; Node does not.
 *
 * @param source The URL or the bytes of `rules_bg.wasm`, if it is not served beside this module.
 */
export async function init(source?: string | { href: string } | Uint8Array | ArrayBuffer): Promise<void> {
  if (wasm.isLoaded) return;
  // Two calls at once must share one instance, or the second would replace the first's memory.
  loading ??= load(source === undefined ? undefined : { module_or_path: source as rules.InitInput });
  try {
    await loading;
    wasm.isLoaded = true;
  } finally {
    loading = undefined;
  }
}

export default init;

function requireLoaded(): void {
  if (!wasm.isLoaded) throw new Error("keywright-rules: call `await init()` first");
}

/**
 * Reads the context once, for checking many requests: on every keystroke, say.
 *
 * @throws TypeError that names the field, if the context is malformed.
 */
export function createValidator(context?: Context): Validator {
  requireLoaded();
  const checker = new rules.Checker(context);
  return {
    validate: (request) => checker.value(request) as Result,
    validateJson: (json) => checker.json(json) as Result,
    free: () => checker.free(),
  };
}

function once(context: Context | undefined, check: (validator: Validator) => Result): Result {
  const validator = createValidator(context);
  try {
    return check(validator);
  } finally {
    validator.free();
  }
}

/**
 * Checks any value as a create request, and reports every problem.
 *
 * @throws TypeError that names the field, if the context is malformed.
 */
export function validate(request: unknown, context?: Context): Result {
  return once(context, (validator) => validator.validate(request));
}

/** {@link validate} for JSON text, or for a file's bytes. It also sees a field that is repeated. */
export function validateJson(json: string | Uint8Array, context?: Context): Result {
  return once(context, (validator) => validator.validateJson(json));
}

/** Every scope, in Snappy's order. */
export function scopes(): ScopeInfo[] {
  requireLoaded();
  return rules.scopes() as ScopeInfo[];
}

/** Every code that a problem can have. */
export function problemCodes(): ProblemCode[] {
  requireLoaded();
  return rules.codes() as ProblemCode[];
}

/**
 * Whether the holder of `held` could create a key with the powers of `wanted`.
 *
 * @throws TypeError that names the field, if either is malformed.
 */
export function isSubset(wanted: Grant, held: Grant): boolean {
  requireLoaded();
  return rules.is_subset(wanted, held);
}

/**
 * When a key that is made at `createdAt` expires.
 *
 * @throws RangeError if no policy allows that many days, or `createdAt` is no time.
 */
export function expirationDate(days: number, createdAt: Date | number | string = Date.now()): Date {
  requireLoaded();
  const createdMs = new Date(createdAt).getTime();
  if (Number.isNaN(createdMs)) throw new RangeError("createdAt is not a valid time");
  return new Date(rules.expires_at(days, createdMs));
}
