import * as z from "zod";

import { ACCOUNT_ID, DAYS, PLAIN_TEXT, SCOPES, cleanName, isShortEnough, prepare } from "./contract.js";

const TYPE = "field.type";

/**
 * Each check's message is its problem's code.
 * @param {ReturnType<typeof prepare>} facts
 */
export function schemaFor(facts) {
  const wrong = (kind, code) => ({ error: (issue) => (typeof issue.input === kind ? code : TYPE) });
  const accountId = z
    .string(TYPE)
    .regex(ACCOUNT_ID, "account.invalid")
    .refine(facts.reaches, "account.not_held")
    .refine(facts.exists, "account.unknown");
  const accountIds = z
    .array(accountId, wrong("undefined", "account.not_held"))
    .min(1, "account.empty")
    .max(1000, "account.too_many");
  const scope = z.enum(SCOPES, wrong("string", "scope.unknown")).refine(facts.canGrant, "scope.not_held");
  return z.strictObject(
    {
      name: z
        .string(wrong("undefined", "name.required"))
        .overwrite(cleanName)
        .min(1, "name.required")
        .refine(isShortEnough, "name.too_long")
        .regex(PLAIN_TEXT, "name.characters")
        .refine(facts.isFree, "name.taken"),
      expirationInDays: z.literal(DAYS, wrong("number", "expiry.not_allowed")).default(90),
      enforceMtls: facts.needsMtls
        ? z.literal(true, wrong("boolean", "mtls.required")).prefault(false)
        : z.boolean(TYPE).default(false),
      permissions: z.array(scope, TYPE).min(1, "scope.empty").optional(),
      accountIds: facts.needsAccounts ? accountIds : accountIds.optional(),
    },
    "body.invalid",
  );
}

/** @type {(context?: import("./contract.js").Context) => (request: unknown) => object} */
export function validatorFor(context) {
  const facts = prepare(context);
  const schema = schemaFor(facts);
  return (request) => {
    const { data, error } = schema.safeParse(request);
    const issues = (error?.issues ?? []).flatMap(({ keys, message, path }) =>
      keys
        ? keys.map((key) => ({ code: "field.unknown", path: [key] }))
        : { code: message, path, input: request[path[0]]?.[path[1]] },
    );
    return facts.report(issues, data);
  };
}
