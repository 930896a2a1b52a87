"""The algorithms, one module for each chapter or theorem."""
