"""A package, so that no library that ships a `tests` folder can shadow it."""
