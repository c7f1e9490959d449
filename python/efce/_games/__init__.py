"""Turns games and strategies that are Python objects into what a job reads."""
