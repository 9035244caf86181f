"""From a table to findings: statistical tests, and the search that asks them. It needs NumPy."""
