"""Many runs: their specification, execution, storage and exchange."""
