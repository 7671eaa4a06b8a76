import * as v from "valibot";

import { ACCOUNT_ID, DAYS, PLAIN_TEXT, SCOPES, cleanName, isShortEnough, prepare } from "./contract.js";

const TYPE = "field.type";

/** @type {(context?: import("./contract.js").Context) => (request: unknown) => object} */
export function validatorFor(context) {
  const facts = prepare(context);
  const wrong = (kind, code) => (issue) => (typeof issue.input === kind ? code : TYPE);
  const accountId = v.pipe(
    v.string(TYPE),
    v.regex(ACCOUNT_ID, "account.invalid"),
    v.check(facts.reaches, "account.not_held"),
    v.check(facts.exists, "account.unknown"),
  );
  const accountIds = v.pipe(
    v.array(accountId, TYPE),
    v.nonEmpty("account.empty"),
    v.maxLength(1000, "account.too_many"),
  );
  const scope = v.pipe(
    v.picklist(SCOPES, wrong("string", "scope.unknown")),
    v.check(facts.canGrant, "scope.not_held"),
  );
  const name = v.pipe(
    v.string(TYPE),
    v.transform(cleanName),
    v.nonEmpty("name.required"),
    v.check(isShortEnough, "name.too_long"),
    v.regex(PLAIN_TEXT, "name.characters"),
    v.check(facts.isFree, "name.taken"),
  );
  // `strictObject` would stop at the first unknown field.
  const schema = v.objectWithRest(
    {
      name,
      expirationInDays: v.optional(v.picklist(DAYS, wrong("number", "expiry.not_allowed")), 90),
      enforceMtls: v.optional(
        facts.needsMtls ? v.literal(true, wrong("boolean", "mtls.required")) : v.boolean(TYPE),
        false,
      ),
      permissions: v.optional(v.pipe(v.array(scope, TYPE), v.nonEmpty("scope.empty"))),
      accountIds: facts.needsAccounts ? accountIds : v.optional(accountIds),
    },
    v.never("field.unknown"),
    (issue) =>
      ({ '"name"': "name.required", '"accountIds"': "account.not_held" })[issue.expected] ?? "body.invalid",
  );
  return (request) => {
    // valibot takes an array for an object.
    const { output, issues = [] } = v.safeParse(schema, Array.isArray(request) ? null : request);
    const issue = ({ message, path = [], input }) => ({
      code: message,
      path: path.map((step) => step.key),
      input,
    });
    return facts.report(issues.map(issue), output);
  };
}
