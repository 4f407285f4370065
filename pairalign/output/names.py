"""Users' names, made harmless for each kind of format."""

import re

from pairalign.text.terminal import printable

# What the SAM specification forbids in a query's and in a reference's name.
_NOT_IN_QNAME = re.compile(r"[^!-?A-~]|^\*$")
_NOT_IN_RNAME = re.compile(r"[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]|^[*=]")
_LONGEST_QNAME = 254


def word(name: str) -> str:
    """One word with no control codes."""
    return printable(name).replace(" ", "_") or "unnamed"


def cell(name: str) -> str:
    """A field that no table reader takes for a quotation, a comment or a formula."""
    text = printable(name)
    return f"\\x{ord(text[0]):02x}{text[1:]}" if text.startswith(tuple('"#=+-@')) else text


def sam_query(name: str) -> str:
    """A valid QNAME."""
    return _NOT_IN_QNAME.sub(_percent_encode, name)[:_LONGEST_QNAME] or "*"


def sam_reference(name: str) -> str:
    """A valid RNAME."""
    return _NOT_IN_RNAME.sub(_percent_encode, name) or "unnamed"


def _percent_encode(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="surrogatepass"))
