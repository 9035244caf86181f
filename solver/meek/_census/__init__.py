"""Counting Markov equivalence classes."""
