"""This folder goes on PYTHONPATH, so that each Python imports its `sitecustomize` at start-up."""
