CREATE TABLE exp.links (
    anonymous_id text COLLATE "C" PRIMARY KEY,
    unit_id      text COLLATE "C" NOT NULL,
    linked_at    timestamptz NOT NULL
);
CREATE INDEX ON exp.links (unit_id);

-- A hash of each erased id. Writers take turns, so places are in the order of their commits.
CREATE TABLE exp.erased (
    place     bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    mark      bytea NOT NULL UNIQUE,
    erased_at timestamptz NOT NULL DEFAULT now()
);

-- For analysts. A released view keeps its columns and their meaning.
CREATE VIEW exp.exposures_v1 AS
SELECT x.name AS experiment, e.experiment_id, e.user_id AS unit_id,
       coalesce(l.unit_id, e.user_id) AS person_id, v.name AS variant,
       greatest(a.assigned_at, e.occurred_at) AS exposed_at, e.attributes
FROM exp.exposures AS e
JOIN exp.experiments AS x ON x.id = e.experiment_id
LEFT JOIN exp.assignments AS a
    ON e.awaits_assignment AND (a.experiment_id, a.unit_id) = (e.experiment_id, e.user_id)
LEFT JOIN exp.variants AS v ON v.id = coalesce(a.variant_id, e.variant_id)
LEFT JOIN exp.links AS l ON l.anonymous_id = e.user_id;

CREATE VIEW exp.events_v1 AS
SELECT e.unit_type, e.unit_id, coalesce(l.unit_id, e.unit_id) AS person_id, e.name, e.id, e.value,
       e.occurred_at, e.properties, e.from_device
FROM exp.events AS e LEFT JOIN exp.links AS l ON l.anonymous_id = e.unit_id;

CREATE VIEW exp.conversions_v1 AS
SELECT x.name AS experiment, c.experiment_id, c.user_id AS unit_id,
       coalesce(l.unit_id, c.user_id) AS person_id, c.metric, c.value, c.occurred_at, c.from_device
FROM exp.conversions AS c
JOIN exp.experiments AS x ON x.id = c.experiment_id
LEFT JOIN exp.links AS l ON l.anonymous_id = c.user_id;

-- A role that could add to the first table of a pair gets the rights that go with it now.
DO $$
DECLARE
    wanted record;
BEGIN
    FOR wanted IN
        SELECT rights, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS role
        FROM (VALUES
            ('exp.conversions', 'SELECT, INSERT, UPDATE, DELETE ON exp.links, exp.erased'),
            ('exp.conversions', 'SELECT ON exp.exposures_v1, exp.events_v1, exp.conversions_v1'),
            ('exp.conversions', 'DELETE ON exp.assignments, exp.exposures, exp.conversions'),
            ('exp.audit', 'UPDATE ON exp.audit'),
            ('exp.purchases', 'DELETE ON exp.purchases'),
            ('exp.dead_letters', 'DELETE ON exp.dead_letters')
        ) AS pairs (earlier, rights)
        JOIN pg_class ON oid = earlier::regclass, aclexplode(relacl)
        WHERE privilege_type = 'INSERT'
    LOOP
        EXECUTE format('GRANT %s TO %s', wanted.rights, wanted.role);
    END LOOP;
END $$;
