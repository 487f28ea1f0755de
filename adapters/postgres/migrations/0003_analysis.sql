ALTER TABLE exp.exposures ADD attributes jsonb;
ALTER TABLE exp.audit ADD why text;

CREATE TABLE exp.events (
    occurred_at timestamptz NOT NULL,
    -- When the stream brought it, for a receipt that came that way.
    streamed_at timestamptz,
    value       double precision NOT NULL,
    from_device boolean NOT NULL,
    unit_id     text COLLATE "C" NOT NULL,
    -- A hash of unit_type, name and id, which at their longest would not fit in an index entry.
    digest      bytea NOT NULL,
    unit_type   text COLLATE "C" NOT NULL,
    name        text COLLATE "C" NOT NULL,
    id          text NOT NULL,
    properties  jsonb,
    PRIMARY KEY (unit_id, digest)
);
CREATE INDEX ON exp.events (name, occurred_at);

CREATE TABLE exp.metric_definitions (
    name       text COLLATE "C" PRIMARY KEY,
    definition jsonb NOT NULL,
    revision   bigint NOT NULL,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL
);

CREATE TABLE exp.metric_audit (
    id       bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    metric   text COLLATE "C" NOT NULL,
    at       timestamptz NOT NULL,
    actor    text NOT NULL,
    action   text NOT NULL,
    revision bigint NOT NULL,
    changes  jsonb NOT NULL
);
CREATE INDEX ON exp.metric_audit (metric, id);

-- The latest of each experiment. `tried_at` is when a worker last began one.
CREATE TABLE exp.results (
    experiment_id uuid PRIMARY KEY,
    tried_at      timestamptz,
    computed_at   timestamptz,
    revision      bigint,
    results       json
);

-- Workers take turns to analyse.
CREATE TABLE exp.analysis_turn (holder text NOT NULL, held_until timestamptz NOT NULL);
CREATE UNIQUE INDEX ON exp.analysis_turn ((true));
INSERT INTO exp.analysis_turn VALUES ('', '-infinity');

-- A role that was granted the earlier tables goes on working.
DO $$
DECLARE
    role text;
BEGIN
    FOR role IN
        SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class, aclexplode(relacl)
        WHERE oid = 'exp.conversions'::regclass AND privilege_type = 'INSERT'
    LOOP
        EXECUTE format(
            'GRANT SELECT, INSERT, UPDATE, DELETE ON exp.events, exp.metric_definitions, '
            'exp.metric_audit, exp.results, exp.analysis_turn TO %s',
            role
        );
    END LOOP;
END $$;
