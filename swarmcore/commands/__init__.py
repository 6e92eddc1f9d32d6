"""The subcommands of `swarmcore`, one file each."""
