// What each peer needs beside its schema library to do the whole contract: names, suggestions,
// messages and the shape of the result. This is the code that a team without Keywright would write.

/**
 * @typedef {{ permissions?: string[], accountIds?: string[], enforceMtls?: boolean }} Caller
 * @typedef {{ caller?: Caller, accounts?: string[], activeNames?: string[], policy?: { maxActiveKeys?: number } }} Context
 * @typedef {{ code: string, path: PropertyKey[], input?: unknown }} Issue
 */

export const SCOPES = `gifts:create gifts:create:demo gifts:update gifts:read:unmasked gifts:read:masked
  orders:create orders:cancel orders:read:unmasked orders:read:masked campaigns:create campaigns:update
  campaigns:read collections:read products:read recipients:create recipients:update recipients:read:unmasked
  recipients:read:masked recipients:delete accounts:create accounts:read billingMethods:read`.split(/\s+/);
export const DAYS = [30, 60, 90, 180, 365];
export const ACCOUNT_ID = /^[A-Za-z0-9]{1,64}$/;
const FIELDS = ["name", "expirationInDays", "enforceMtls", "permissions", "accountIds"];

const INVISIBLES = /\u200b|\u200c|\u200d|\u2060|\ufeff/g;
const EDGES = /^(?:\s|\u200b|\u200c|\u200d|\u2060)+|(?:\s|\u200b|\u200c|\u200d|\u2060)+$/g;
export const PLAIN_TEXT = /^[^\p{Cc}\u2028-\u202e\u2066-\u2069]*$/u;

/** @type {(name: string) => string} */
export const cleanName = (name) => name.replace(EDGES, "").normalize();
/** @type {(name: string) => boolean} */
export const isShortEnough = (name) => name.length <= 200 || [...name].length <= 200;
/** @type {(name: string) => string} */
const identity = (name) => name.replace(INVISIBLES, "").replace(/\s+/g, " ").toLowerCase().normalize();

/** @type {(a: string, b: string, i: number, j: number, slips: number) => boolean} */
function within(a, b, i, j, slips) {
  if (Math.abs(a.length - i - (b.length - j)) > slips) return false;
  while (i < a.length && j < b.length && (a.charCodeAt(i) | 32) === (b.charCodeAt(j) | 32)) {
    i++;
    j++;
  }
  if (i === a.length || j === b.length) return true;
  if (slips === 0) return false;
  const swapped = a[i] === b[j + 1] && a[i + 1] === b[j];
  return (
    within(a, b, i + 1, j + 1, slips - 1) ||
    within(a, b, i + 1, j, slips - 1) ||
    within(a, b, i, j + 1, slips - 1) ||
    (swapped && within(a, b, i + 2, j + 2, slips - 1))
  );
}

/** @type {(typed: string, kind: string, words: string[]) => { message: string, suggestion?: string }} */
function unknown(typed, kind, words) {
  for (let slips = 0; slips <= Math.min(2, typed.length / 3); slips++) {
    const suggestion = words.find((word) => within(typed, word, 0, 0, slips));
    if (suggestion)
      return { message: `"${typed}" is not a ${kind}. Did you mean "${suggestion}"?`, suggestion };
  }
  return { message: `"${typed}" is not a ${kind}. Remove it.` };
}

/** @type {Record<string, string>} */
export const MESSAGES = {
  "body.invalid": "The request must be a JSON object.",
  "field.type": "This has the wrong type.",
  "name.required": "Give the key a name.",
  "name.too_long": "Shorten the name to 200 characters or fewer.",
  "name.characters": "Remove the line breaks, tabs and other control characters from the name.",
  "name.taken": "An active key already has this name. Choose another.",
  "expiry.not_allowed": "Choose 30, 60, 90, 180 or 365 days.",
  "scope.empty": "Choose at least one scope.",
  "scope.not_held": "Your key does not hold this scope, so it cannot grant it. Remove it.",
  "account.empty": "Choose at least one account.",
  "account.too_many": "Choose at most 1000 accounts.",
  "account.invalid": "This is not an account id. Use 1 to 64 letters and digits.",
  "account.not_held": "This is outside your key's accounts. Remove it.",
  "account.unknown": "This is not one of the company's accounts. Check the id.",
  "mtls.required": "Your key requires mTLS, so the keys it creates must too. Turn mTLS on.",
  "limit.reached": "The company has reached its limit of active keys. Delete one first.",
};

/**
 * Reads a context once, into tests for a schema and a function that reports its issues.
 * @param {Context} context
 */
export function prepare({ caller, accounts, activeNames, policy } = {}) {
  const taken = new Set(activeNames?.map(identity));
  const held = caller?.permissions ?? SCOPES;
  const grantable = new Set(held.flatMap((scope) => [scope, scope.replace(":unmasked", ":masked")]));
  const [reached, existing] = [caller?.accountIds, accounts].map((ids) => ids && new Set(ids));
  const unchecked = [
    ...(activeNames ? [] : ["name.taken", "limit.reached"]),
    ...(caller ? [] : ["mtls.required", "scope.not_held", "account.not_held"]),
    ...(accounts ? [] : ["account.unknown"]),
  ];

  /** @type {(issues: Issue[], data: any) => object} */
  function report(issues, data) {
    if (activeNames?.length >= (policy?.maxActiveKeys ?? 100))
      issues.push({ code: "limit.reached", path: [] });
    const problems = [];
    for (const {
      code,
      path: [field = "", index],
      input,
    } of issues) {
      const path = index === undefined ? field : `${field}[${index}]`;
      if (problems.some((problem) => problem.path === path)) continue;
      if (code === "field.unknown") problems.push({ code, path, ...unknown(field, "field", FIELDS) });
      else if (code === "scope.unknown") problems.push({ code, path, ...unknown(input, "scope", SCOPES) });
      else problems.push({ code, path, message: MESSAGES[code] });
    }
    if (problems.length > 0) return { ok: false, problems, notices: [], unchecked };
    const request = {
      name: data.name,
      expirationInDays: data.expirationInDays,
      enforceMtls: data.enforceMtls,
      permissions: [...new Set(data.permissions ?? held)],
      accountIds: data.accountIds && [...new Set(data.accountIds)],
    };
    const notices = data.permissions ? [] : [{ code: "scope.inherited", path: "permissions" }];
    return { ok: true, request, problems, notices, unchecked };
  }

  return {
    isFree: (name) => !taken.has(identity(name)),
    canGrant: (scope) => grantable.has(scope),
    reaches: (id) => !reached || reached.has(id),
    exists: (id) => !existing || existing.has(id),
    needsMtls: caller?.enforceMtls === true,
    needsAccounts: reached !== undefined,
    report,
  };
}
