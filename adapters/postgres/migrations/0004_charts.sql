-- What the dashboard draws beside an experiment's latest results.
ALTER TABLE exp.results ADD charts json;
