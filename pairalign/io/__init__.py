"""Sequence files."""

from pairalign.io.diagnostics import FormatError, InputWarning
from pairalign.io.reader import read, read_blocks
from pairalign.io.records import Block, Record

__all__ = ["Block", "FormatError", "InputWarning", "Record", "read", "read_blocks"]
