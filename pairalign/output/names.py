"""Users' names, made harmless for each kind of format."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from pairalign.arrays.columns import Lookup
from pairalign.arrays.spans import Spans
from pairalign.model.user_warnings import warn_once
from pairalign.text.fields import texts
from pairalign.text.terminal import printable

# A spreadsheet reads these as a quotation or a formula, unless a sign is alone or on a number.
_FORMULA = r'^["=@]|^[+-](?![0-9.]*$)'
_NOT_IN_CELL = re.compile(f"^#|{_FORMULA}")
# What the SAM specification forbids in a query's and in a reference's name. The second must match
# its FASTA file, and can hold no bracket or quotation mark, so it is changed no further.
_NOT_IN_QNAME = re.compile(rf"[^!-?A-~]|^\*$|{_FORMULA}")
_NOT_IN_RNAME = re.compile(r"[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]|^[*=]")
_LONGEST_QNAME = 254

_PLAIN = bytes(range(ord(" "), ord("~") + 1))
_ALPHANUMERIC = np.array([bytes([byte]).isalnum() for byte in range(256)])


def word(name: str) -> str:
    """One word with no control codes."""
    return printable(name).replace(" ", "_") or "unnamed"


def emboss_word(name: str) -> str:
    """One word without a colon, as srspair's readers split a name's line there."""
    return word(name).replace(":", "_")


def cell(name: str) -> str:
    """A field that no table reader takes for a quotation, a comment or a formula."""
    text = printable(name)
    return f"\\x{ord(text[0]):02x}{text[1:]}" if _NOT_IN_CELL.match(text) else text


def sam_query(name: str) -> str:
    """A valid QNAME."""
    return _NOT_IN_QNAME.sub(_percent_encode, name)[:_LONGEST_QNAME] or "*"


def sam_reference(name: str) -> str:
    """A valid RNAME."""
    return _NOT_IN_RNAME.sub(_percent_encode, name) or "unnamed"


class Speller:
    """Applies those rules for one output, and warns of the first name that they change."""

    def __init__(self, format: str) -> None:
        self._format, self._has_warned = format, False

    def __call__(self, name: str, rule: Callable[[str], str] = cell) -> str:
        """The name as it is to be written."""
        written = rule(name)
        if written != name and not self._has_warned:
            self._has_warned = True
            how = "those escapes" if written == printable(name) else f"'{written}'"
            warn_once(
                f"'{printable(name)}' is written as {how}, as readers of {self._format} "
                "would refuse or misread it. Others like it change too; the jsonl format keeps all"
            )
        return written

    def column(self, column: Sequence[str], rule: Callable[[str], str] = cell) -> Spans:
        """A column of names as they are to be written. The rule is `cell` or `sam_query`."""
        names, rows = Lookup.of(column).distinct()
        if "".join(names).isascii():
            given = texts(names)
            if _are_harmless(given, rule is sam_query):
                return given.take(rows)
        return texts([self(name, rule) for name in names]).take(rows)


def _are_harmless(names: Spans, are_queries: bool) -> bool:
    """A quick test of many names, which passes only if the rule would change none of them."""
    lengths = names.lengths
    if are_queries:
        has_bad_length = ((lengths == 0) | (lengths > _LONGEST_QNAME)).any()
        if has_bad_length or b" " in names.letters or b"@" in names.letters:
            return False
    initials = np.frombuffer(names.letters, np.uint8)[names.starts[lengths > 0]]
    return bool(_ALPHANUMERIC[initials].all()) and not names.letters.translate(None, _PLAIN)


def _percent_encode(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="surrogatepass"))
