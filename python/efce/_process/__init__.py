"""A call's life in the process: its threads, its ranks, its progress and its end."""
