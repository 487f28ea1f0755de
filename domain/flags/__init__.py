"""Feature flags: values that are computed from rules, with nothing stored for a unit."""
