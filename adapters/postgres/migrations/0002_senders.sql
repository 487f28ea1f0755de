-- A device sent it before its unit had an assignment. If one comes, results go by that.
ALTER TABLE exp.exposures ADD awaits_assignment boolean NOT NULL DEFAULT false;

-- A device's key is its own unit's alone, unless a backend has confirmed it by sending the same.
-- Where another unit needs the key, such a row has `user_id || chr(31) || key` in its place.
ALTER TABLE exp.conversions
    ADD from_device boolean NOT NULL DEFAULT false,
    ADD key_confirmed boolean NOT NULL DEFAULT false;

-- exp.metrics has the backends' names. `brought_by` is a hash of the unit's id.
CREATE TABLE exp.device_metrics (
    experiment_id uuid NOT NULL,
    name          text COLLATE "C" NOT NULL,
    brought_by    text NOT NULL,
    PRIMARY KEY (experiment_id, name)
);

-- A hash of the key, unit and metric of each conversion that was dropped for another's key.
CREATE TABLE exp.key_conflicts (
    experiment_id uuid NOT NULL,
    digest        text NOT NULL,
    PRIMARY KEY (experiment_id, digest)
);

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
        EXECUTE format('GRANT UPDATE ON exp.conversions TO %s', role);
        EXECUTE format(
            'GRANT SELECT, INSERT, UPDATE, DELETE ON exp.device_metrics, exp.key_conflicts TO %s',
            role
        );
    END LOOP;
END $$;
