"""Counting, listing and sampling the DAGs of a maximally oriented graph, with no solver."""
