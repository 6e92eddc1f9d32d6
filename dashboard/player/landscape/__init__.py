"""The landscape's side of the player: its records, its GIF frames and its JavaScript."""
