"""Sequence files."""

from .diagnostics import FormatError, InputWarning
from .reader import read, read_blocks
from .records import Block, Record

__all__ = ["Block", "FormatError", "InputWarning", "Record", "read", "read_blocks"]
