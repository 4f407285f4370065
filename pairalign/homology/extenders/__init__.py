"""The second stage of a search: turning regions into alignments."""
