"""Reading sequence files: FASTA, FASTQ, tables, bare sequences and annotated formats."""

from pairalign.io.diagnostics import FormatError, InputWarning
from pairalign.io.reader import read, read_blocks
from pairalign.io.records import Block, Record
from pairalign.io.sequence_file import SequenceFile

__all__ = ["Block", "FormatError", "InputWarning", "Record", "SequenceFile", "read", "read_blocks"]
