"""What is optimised: matrices, scoring, modes and encoding."""
