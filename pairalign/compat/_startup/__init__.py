"""A folder for PYTHONPATH, from which each Python takes `sitecustomize` as it starts."""
