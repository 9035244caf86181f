"""Independent pieces of work on any executor, with checkpoints."""

# The process ids of the local workers, for whoever watches this process's memory.
running: set[int] = set()
