"""Events: what a sender may say, and what counts as the same one."""
