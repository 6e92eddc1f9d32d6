"""From studies to findings: tables, and the sentence that says what they mean."""
