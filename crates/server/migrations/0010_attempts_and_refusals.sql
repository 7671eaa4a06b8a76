-- The id that the client gave to the request that created the key. It need not be unique.
ALTER TABLE api_keys ADD COLUMN attempt_id TEXT;

-- Both describe only the row's latest refusal. In the primary key, they would let many addresses
-- crowd out a key's other rows.
ALTER TABLE key_refusals ADD COLUMN address TEXT;
ALTER TABLE key_refusals ADD COLUMN own_rate_limit BIGINT;
