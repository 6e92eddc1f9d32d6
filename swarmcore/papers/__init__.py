"""Each paper as data, and its experiments rerun and judged."""
