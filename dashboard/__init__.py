"""The Swarm Lab dashboard."""
