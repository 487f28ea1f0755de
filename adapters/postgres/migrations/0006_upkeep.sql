-- One instance at a time counts the splits, and the others read what it found.
ALTER TABLE exp.results ADD split_at timestamptz, ADD split_is_off boolean;

-- The findings of an experiment that is over, from just before its events expired.
ALTER TABLE exp.results ADD final text;

ALTER TABLE exp.analysis_turn
    ADD splits_holder text NOT NULL DEFAULT '',
    ADD splits_held_until timestamptz NOT NULL DEFAULT '-infinity',
    -- Tracked events from before this time may have been deleted.
    ADD events_expired_before timestamptz;
