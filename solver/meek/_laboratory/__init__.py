"""Research on completeness: rule sets as data, bounded checks of them, and of the paper."""
