"""The parts of the book: its pages, its explorers, and what it carries along."""
