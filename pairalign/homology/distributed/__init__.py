"""Running the passes of a search on an executor or a Dask cluster."""
