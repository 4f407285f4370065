"""Drop-ins for other libraries: `parasail`, `biopython` and `pairwise2`."""
