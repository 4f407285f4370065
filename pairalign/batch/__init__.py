"""Aligning streams of named pairs, and tables of every sequence against every other."""
