-- Definitions and changes are json, and not jsonb, so that an object's keys keep their order.
CREATE TABLE exp.flags (
    name       text COLLATE "C" PRIMARY KEY,
    definition json NOT NULL,
    value_type text NOT NULL,
    revision   bigint NOT NULL,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL
);
CREATE TRIGGER bump_version BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON exp.flags
    FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();

CREATE TABLE exp.flag_audit (
    id       bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    flag     text COLLATE "C" NOT NULL,
    at       timestamptz NOT NULL,
    actor    text NOT NULL,
    action   text NOT NULL,
    revision bigint NOT NULL,
    changes  json NOT NULL,
    why      text
);
CREATE INDEX ON exp.flag_audit (flag, id);

-- This is a table of its own, so that saving a time does not make instances load the flags again.
CREATE TABLE exp.flag_reads (
    flag    text COLLATE "C" PRIMARY KEY REFERENCES exp.flags ON DELETE CASCADE,
    read_at timestamptz NOT NULL
);

-- A role that could add experiments gets the rights that flags need.
DO $$
DECLARE
    role text;
BEGIN
    FOR role IN
        SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class, aclexplode(relacl)
        WHERE oid = 'exp.experiments'::regclass AND privilege_type = 'INSERT'
    LOOP
        EXECUTE format('GRANT SELECT, INSERT, UPDATE, DELETE ON exp.flags TO %s', role);
        EXECUTE format('GRANT SELECT, INSERT, UPDATE ON exp.flag_audit, exp.flag_reads TO %s', role);
    END LOOP;
END $$;
