"""Database search. pipeline.py shows how its stages fit together."""
