-- A public key sent it before its id had an assignment. It counts only once there is one.
ALTER TABLE exp.exposures ADD needs_assignment boolean NOT NULL DEFAULT false;

ALTER TABLE exp.results
    -- The decisions as they were when the experiment was completed.
    ADD at_completion text,
    -- When an import, a late event or an erasure last changed what a completed experiment counts.
    ADD inputs_changed_at timestamptz;

-- For an experiment that is completed already, the nearest there is are its stored decisions.
UPDATE exp.results SET at_completion = results -> 'analysis' ->> 'decisions'
FROM exp.experiments
WHERE id = experiment_id AND computed_at >= (lifetime ->> 'completed_at')::timestamptz;

-- The results that are stored were computed without the checks.
UPDATE exp.results SET inputs_changed_at = now() WHERE results IS NOT NULL;
