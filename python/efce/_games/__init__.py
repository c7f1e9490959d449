"""Writes other packages' games and strategies as the files that a job reads."""
