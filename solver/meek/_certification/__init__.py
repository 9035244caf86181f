"""Where the rules and the solvers meet: certification, and the evidence for every answer."""
