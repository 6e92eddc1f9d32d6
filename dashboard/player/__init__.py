"""What runs in the browser, as plain JavaScript modules, and the records that feed it."""
