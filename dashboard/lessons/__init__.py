"""Lessons: a TOML file each, and the code that reads and shows them."""
