-- An erasure that has begun. Its row is deleted once all of the user's data is gone.
CREATE TABLE exp.pending_erasures (
    user_id        text COLLATE "C" PRIMARY KEY,
    actor          text NOT NULL,
    begun_at       timestamptz NOT NULL,
    experiment_ids text[] NOT NULL
);

-- jsonb sorts the keys of an object. These hold a config's keys as they were written, in JSON.
ALTER TABLE exp.variants ADD key_order text;
ALTER TABLE exp.audit ADD key_order text;

ALTER TABLE exp.analysis_turn
    ADD erasures_holder text NOT NULL DEFAULT '',
    ADD erasures_held_until timestamptz NOT NULL DEFAULT '-infinity';

-- A published table refuses updates and deletes unless it has a replica identity. These tables
-- have no primary key to serve as one. A key or an identity that an operator has added stays.
DO $$
DECLARE
    wanted record;
BEGIN
    FOR wanted IN
        SELECT name, identity
        FROM (VALUES
            ('exp.definitions_version', 'FULL'),
            ('exp.enrollment_switch', 'FULL'),
            ('exp.analysis_turn', 'FULL'),
            ('exp.exposures', 'USING INDEX exposures_experiment_id_user_id_key'),
            -- Its only unique index has a column that may be null.
            ('exp.conversions', 'FULL')
        ) AS identities (name, identity)
        JOIN pg_class AS t ON t.oid = name::regclass
        WHERE relreplident = 'd'
          AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = t.oid AND indisprimary)
    LOOP
        EXECUTE format('ALTER TABLE %s REPLICA IDENTITY %s', wanted.name, wanted.identity);
    END LOOP;
END $$;

-- A role that could add to the first table of a pair gets the rights that go with it now.
DO $$
DECLARE
    wanted record;
BEGIN
    FOR wanted IN
        SELECT rights, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS role
        FROM (VALUES
            ('exp.erased', 'SELECT, INSERT, UPDATE, DELETE ON exp.pending_erasures'),
            ('exp.metric_audit', 'UPDATE ON exp.metric_audit')
        ) AS pairs (earlier, rights)
        JOIN pg_class ON oid = earlier::regclass, aclexplode(relacl)
        WHERE privilege_type = 'INSERT'
    LOOP
        EXECUTE format('GRANT %s TO %s', wanted.rights, wanted.role);
    END LOOP;
END $$;
