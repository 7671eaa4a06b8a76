-- The same text runs on SQLite and PostgreSQL. Times are milliseconds since the Unix epoch.

CREATE TABLE settings (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE companies (
    id            TEXT PRIMARY KEY,
    name          TEXT NOT NULL,
    created_at    BIGINT NOT NULL,
    -- The number of the newest audit event. Raising it locks the company's keys.
    last_sequence BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE accounts (
    company_id TEXT NOT NULL REFERENCES companies (id),
    id         TEXT NOT NULL,
    name       TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (company_id, id)
);

-- A deleted key keeps its row, for the audit log and for identifying a leaked secret.
CREATE TABLE api_keys (
    id           TEXT PRIMARY KEY,
    company_id   TEXT NOT NULL REFERENCES companies (id),
    sequence     BIGINT NOT NULL,
    name         TEXT NOT NULL,
    secret_hash  TEXT NOT NULL UNIQUE,
    -- Lists are separated by spaces. NULL account_ids means all accounts.
    scopes       TEXT NOT NULL,
    account_ids  TEXT,
    enforce_mtls BIGINT NOT NULL,
    created_at   BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL,
    deleted_at   BIGINT,
    parent_id    TEXT REFERENCES api_keys (id)
);

CREATE INDEX api_keys_undeleted ON api_keys (company_id, expires_at) WHERE deleted_at IS NULL;

CREATE TABLE audit_events (
    company_id     TEXT NOT NULL REFERENCES companies (id),
    sequence       BIGINT NOT NULL,
    happened_at    BIGINT NOT NULL,
    action         TEXT NOT NULL,
    key_id         TEXT NOT NULL REFERENCES api_keys (id),
    actor          TEXT NOT NULL,
    actor_key_id   TEXT REFERENCES api_keys (id),
    request_source TEXT,
    PRIMARY KEY (company_id, sequence)
);

CREATE TABLE key_usage (
    key_id       TEXT NOT NULL,
    -- Empty for a use that needed no scope.
    scope        TEXT NOT NULL,
    last_used_at BIGINT NOT NULL,
    PRIMARY KEY (key_id, scope)
);

-- Sessions and sign-in links.
CREATE TABLE tickets (
    token_hash TEXT PRIMARY KEY,
    kind       TEXT NOT NULL,
    sealed     TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE INDEX tickets_by_expiry ON tickets (expires_at);
