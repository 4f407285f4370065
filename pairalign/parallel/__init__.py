"""Scoring and aligning many sequences: cutting the work into tasks, which threads run."""
