"""Native text: one statement a line."""
