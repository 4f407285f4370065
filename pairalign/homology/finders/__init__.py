"""The first stage of a search: finding the regions of the targets that may hold a hit."""
