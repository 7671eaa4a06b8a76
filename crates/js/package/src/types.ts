import type { ProblemCode, Scope } from "./catalogue.js";

export type { ProblemCode, Scope };

/** A request without problems, cleaned and with its defaults spelled out. Post this one. */
export interface CheckedRequest<Id extends string = Scope> {
  name: string;
  expirationInDays: number;
  enforceMtls: boolean;
  /** Absent only if the request had none and the context had no `caller`. */
  permissions?: Id[];
  /** Absent for all accounts. */
  accountIds?: string[];
  /** Only if the request had it. */
  keywright?: Extras;
}

/** What a request may ask of Keywright, but not of Snappy. */
export interface Extras {
  /** Up to 1,000 characters on why the key exists. */
  note?: string | undefined;
  /** Whether the key may list, create and delete keys. It may, unless this is `false`. */
  manageKeys?: boolean | undefined;
  /** Whether a key that may not manage keys may still see and delete itself, and create one replacement. */
  renewSelf?: boolean | undefined;
  /** The id of the key that it replaces. */
  replaces?: string | undefined;
  /** 1 to 100 IP addresses and CIDR ranges that the key works from. Left out, they are inherited. */
  allowedIps?: string[] | undefined;
  /** The key's rate limit, from 1 to 1,000,000. Left out, it is inherited. */
  requestsPerMinute?: number | undefined;
}

export interface Problem {
  code: ProblemCode;
  /** A field, a list item such as `permissions[2]`, or empty for the whole request. */
  path: string;
  message: string;
  /** The field or scope that was probably meant. */
  suggestion?: string;
}

/** Something that is allowed but easy to overlook. */
export interface Notice {
  code: "scope.inherited";
  path: string;
  message: string;
}

interface Findings {
  problems: Problem[];
  notices: Notice[];
  /** The checks that the context lacked the facts for, each named by the code it would give. */
  unchecked: ProblemCode[];
}

export type Result<Id extends string = Scope> =
  (Findings & { ok: true; request: CheckedRequest<Id> }) | (Findings & { ok: false; request?: undefined });

/** The permissions of a caller or a key. A list that is left out means all scopes, or all accounts. */
export interface Grant<Id extends string = Scope> {
  permissions?: readonly Id[] | undefined;
  accountIds?: readonly string[] | undefined;
  enforceMtls?: boolean | undefined;
  /** Left out for a key that works from any address. */
  allowedIps?: readonly string[] | undefined;
  /** Left out for a key with no rate limit. */
  requestsPerMinute?: number | undefined;
}

export interface Policy {
  /** 100 by default. */
  maxActiveKeys?: number | undefined;
  /** Whether any lifetime from 0.00069 to 365 days is allowed, not only the five standard ones. */
  anyExpiry?: boolean | undefined;
}

export interface Context {
  caller?: Grant | undefined;
  /** The ids of the company's accounts. */
  accounts?: readonly string[] | undefined;
  /** The name of each of the company's active keys. */
  activeNames?: readonly string[] | undefined;
  policy?: Policy | undefined;
}

/** A {@link Context} for another API than Snappy's, whose scopes are therefore any strings. */
export interface CatalogueContext extends Omit<Context, "caller"> {
  catalogue: Catalogue;
  caller?: Grant<string> | undefined;
}

export interface Validator<Id extends string = Scope> {
  validate(request: unknown): Result<Id>;
  validateJson(json: string | Uint8Array): Result<Id>;
  /** Releases the context's memory now, where the garbage collector would do so later. */
  free(): void;
}

/** A request as a form holds it, before the check. */
export interface RequestInput {
  name: string;
  expirationInDays?: number | undefined;
  enforceMtls?: boolean | undefined;
  permissions?: string[] | undefined;
  accountIds?: string[] | undefined;
  keywright?: Extras | undefined;
}

export interface StandardIssue {
  readonly code: ProblemCode;
  readonly message: string;
  /** Such as `["permissions", 2]`; empty for the whole request. */
  readonly path: readonly (string | number)[];
}

export interface StandardProps<Id extends string = Scope> {
  readonly version: 1;
  readonly vendor: string;
  readonly validate: (
    value: unknown,
  ) =>
    | { readonly value: CheckedRequest<Id>; readonly issues?: undefined }
    | { readonly issues: readonly StandardIssue[] };
  /** For inference alone. */
  readonly types?: { readonly input: RequestInput; readonly output: CheckedRequest<Id> } | undefined;
}

/** A {@link Validator} that is also a Standard Schema, version 1. */
export interface StandardValidator<Id extends string = Scope> extends Validator<Id> {
  readonly "~standard": StandardProps<Id>;
}

export interface ScopeInfo<Id extends string = Scope> {
  id: Id;
  /** The first part of the id. */
  resource: string;
  /** Worded to follow "This key can". */
  description: string;
  flag?: "spends-money" | "personal-data" | "destructive";
}

/** A catalogue's file, parsed. Its types are loose enough to take an imported JSON module. */
export interface Catalogue {
  name?: string | undefined;
  basePath?: string | undefined;
  keyHeaders?: readonly string[] | undefined;
  keysListAccounts?: boolean | undefined;
  scopes: readonly {
    id: string;
    description?: string | undefined;
    group?: string | undefined;
    flag?: string | undefined;
    implies?: readonly string[] | undefined;
  }[];
  presets?: readonly { title: string; scopes: readonly string[] }[] | undefined;
  routes?:
    | readonly {
        method: string;
        path: string;
        summary?: string | undefined;
        public?: boolean | undefined;
        anyOf?: readonly (readonly string[])[] | undefined;
        account?: string | undefined;
        rest?: string | undefined;
      }[]
    | undefined;
}

/** A call is given as its method and path, never with a header, a query or a body. */
export interface ScopesForCalls<Id extends string = Scope> {
  /** They open every call that matched. None could be dropped, or swapped for one that it implies. */
  scopes: Id[];
  /** The calls that name no route, or one that no key may call. */
  unmatched: string[];
  /** For each of the scopes, the calls that would fail without it. */
  needs: { scope: Id; calls: string[] }[];
  /** The calls that any key may make. */
  needNoScope: string[];
  /** The numbers of the lines on which something starts that was not understood. */
  skippedLines: number[];
  /** The scopes that the text lists by their ids, if any. They have no bearing on `scopes`. */
  listedScopes?: Id[];
  /** The listed ids that the catalogue does not have, if any. */
  unknownScopes?: string[];
}
