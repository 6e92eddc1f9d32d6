"""Files to take away: offline pages and GIFs."""
