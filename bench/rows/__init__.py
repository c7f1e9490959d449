"""The rows of the benchmark. Each is a function that measures, and prints what it finds."""
