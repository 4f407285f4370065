"""Batches of sequences: reading and cleaning them, their strands, frames and coordinates."""
