"""Files as people save them, and tables as they want them back."""
