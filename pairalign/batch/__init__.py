"""Calls on many sequences: cutting them into tasks, and running those on threads."""
