"""Released pickles of `LetterError` name this module. The code is in encoding.py."""

from pairalign.model.encoding import LetterError as LetterError
