"""Inputs, peers and measurement for the benchmark and audit scripts."""
