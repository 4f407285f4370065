"""The pure-Python engine: the executable specification that every kernel is held to."""
