"""Graph theory that needs no orientation rule: cycles, cliques, d-separation, equivalence."""
