"""The routes that take events in the format of Segment and RudderStack."""
