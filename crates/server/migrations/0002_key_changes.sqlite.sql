-- For SQLite alone. A server keeps keys in memory, and reads here which of them have changed since.
-- Triggers fill the table, so that a change counts whatever process or tool makes it.

CREATE TABLE key_changes (
    number      INTEGER PRIMARY KEY AUTOINCREMENT,
    secret_hash TEXT NOT NULL
);

-- A reader checks that the last row it saw is still there, so there must always be one.
INSERT INTO key_changes (secret_hash) VALUES ('');

CREATE TRIGGER note_key_update BEFORE UPDATE ON api_keys BEGIN
    INSERT INTO key_changes (secret_hash)
    SELECT secret_hash FROM api_keys WHERE id IN (OLD.id, NEW.id) OR secret_hash = NEW.secret_hash;
END;

CREATE TRIGGER note_key_removal AFTER DELETE ON api_keys BEGIN
    INSERT INTO key_changes (secret_hash) VALUES (OLD.secret_hash);
END;

-- The rows that OR REPLACE removes, here or in an update, fire no DELETE trigger.
CREATE TRIGGER note_key_replacement BEFORE INSERT ON api_keys BEGIN
    INSERT INTO key_changes (secret_hash)
    SELECT secret_hash FROM api_keys WHERE id = NEW.id OR secret_hash = NEW.secret_hash;
END;
