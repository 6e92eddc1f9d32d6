"""Small experiments for lessons, and the facts that a lesson may quote."""
