"""Fitting a Wiener model to a record of input and output."""
