-- When a worker must analyse the experiment again, even if none of its data has changed.
ALTER TABLE exp.results ADD due_at timestamptz;
