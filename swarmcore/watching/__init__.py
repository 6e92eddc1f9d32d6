"""Recordings of runs for the player, and the picture that each kind of problem gets."""
