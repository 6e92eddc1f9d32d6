"""The picture of a problem in a box: its function as a landscape, with the swarm on it."""
