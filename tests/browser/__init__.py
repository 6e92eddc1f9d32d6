"""Tests in Chromium. They are a package so that they can share one server, browser and tab."""
