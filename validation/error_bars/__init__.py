"""Tests the stated errors and the warnings against the scatter between seeds and long runs."""
