"""Fitting the constants and maps in `assets/fitted` to past sequences."""
