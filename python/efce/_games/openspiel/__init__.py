"""Takes games and policies from OpenSpiel, and gives plans back to it."""
