"""Alignments as text: CIGARs, gapped rows and drawings."""
