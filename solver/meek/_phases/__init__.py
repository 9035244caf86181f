"""The paper, directly: the rules of Figure 1 and Phases I to IV. Nothing here knows a solver."""
