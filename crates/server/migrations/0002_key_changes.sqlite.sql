-- For SQLite alone. A server keeps keys in memory, and reads here which of them have changed since.
-- Triggers fill the table, so that a change counts whatever process or tool makes it.

CREATE TABLE key_changes (
    number      INTEGER PRIMARY KEY AUTOINCREMENT,
    secret_hash TEXT NOT NULL
);

CREATE TRIGGER note_key_update AFTER UPDATE ON api_keys BEGIN
    INSERT INTO key_changes (secret_hash) VALUES (OLD.secret_hash);
END;

CREATE TRIGGER note_key_removal AFTER DELETE ON api_keys BEGIN
    INSERT INTO key_changes (secret_hash) VALUES (OLD.secret_hash);
END;
