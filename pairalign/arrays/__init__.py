"""Tables that are stored as numpy columns, so that no row needs a Python object."""
