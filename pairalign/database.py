"""Released pickles of `Database` name this module. The code is in sequences/database.py."""

from pairalign.sequences.database import restore_database as _restore  # noqa: F401
