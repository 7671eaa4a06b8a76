import Ajv from "ajv";

import { ACCOUNT_ID, DAYS, PLAIN_TEXT, SCOPES, cleanName, prepare } from "./contract.js";

/** The problem's code, by the keyword that failed and the field. */
const CODES = {
  minLength: { name: "name.required" },
  maxLength: { name: "name.too_long" },
  pattern: { name: "name.characters", accountIds: "account.invalid" },
  enum: {
    expirationInDays: "expiry.not_allowed",
    permissions: "scope.unknown",
    enforceMtls: "mtls.required",
  },
  minItems: { permissions: "scope.empty", accountIds: "account.empty" },
  maxItems: { accountIds: "account.too_many" },
  required: { name: "name.required", accountIds: "account.not_held" },
  isFree: { name: "name.taken" },
  canGrant: { permissions: "scope.not_held" },
  reaches: { accountIds: "account.not_held" },
  exists: { accountIds: "account.unknown" },
};

/** @type {(context?: import("./contract.js").Context) => (request: unknown) => object} */
export function validatorFor(context) {
  const facts = prepare(context);
  const ajv = new Ajv({ allErrors: true, useDefaults: true, messages: false });
  for (const keyword of ["isFree", "canGrant", "reaches", "exists"]) {
    ajv.addKeyword({ keyword, type: "string", schema: false, errors: false, validate: facts[keyword] });
  }
  const accountId = { type: "string", pattern: ACCOUNT_ID.source, reaches: true, exists: true };
  const validate = ajv.compile({
    type: "object",
    required: facts.needsAccounts ? ["name", "accountIds"] : ["name"],
    additionalProperties: false,
    properties: {
      name: { type: "string", minLength: 1, maxLength: 200, pattern: PLAIN_TEXT.source, isFree: true },
      expirationInDays: { type: "number", enum: DAYS, default: 90 },
      enforceMtls: { type: "boolean", default: false, ...(facts.needsMtls && { enum: [true] }) },
      permissions: { type: "array", minItems: 1, items: { type: "string", enum: SCOPES, canGrant: true } },
      accountIds: { type: "array", minItems: 1, maxItems: 1000, items: accountId },
    },
  });
  return (request) => {
    // A copy, since ajv writes its defaults into what it is given.
    const data = request?.constructor === Object ? { ...request } : request;
    if (typeof data?.name === "string") data.name = cleanName(data.name);
    const issue = ({ keyword, instancePath, params }) => {
      if (keyword === "additionalProperties")
        return { code: "field.unknown", path: [params.additionalProperty] };
      const path = keyword === "required" ? [params.missingProperty] : instancePath.split("/").slice(1);
      if (keyword === "type") return { code: path.length > 0 ? "field.type" : "body.invalid", path };
      return { code: CODES[keyword][path[0]], path, input: data[path[0]]?.[path[1]] };
    };
    // ajv reports `enum` before `type`, and the first issue of a path is the one that counts.
    const typesFirst = (a, b) => (b.keyword === "type") - (a.keyword === "type");
    return facts.report(validate(data) ? [] : validate.errors.sort(typesFirst).map(issue), data);
  };
}
