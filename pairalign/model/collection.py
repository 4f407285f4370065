"""Released pickles of `Alignments` name this module. The code is in sequences/batch.py."""

from pairalign.sequences.batch import restore_batch as Collection  # noqa: F401
