"""A run as something to watch: its recorded frames, its landscape and a camera."""
