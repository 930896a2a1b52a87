"""Feedback on the exercises and questions, and a student's progress through them."""
