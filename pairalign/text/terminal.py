"""Speaking to a terminal, and users' text as one may show it."""

import sys
import unicodedata

KILLED_BY = 128  # plus the signal's number is a status, as shells report it


def say(message: str) -> None:
    """One line on standard error."""
    print(f"pairalign: {message}", file=sys.stderr)


def printable(token: object) -> str:
    """Its text, with control codes written as escapes."""
    text = str(token)
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def width_of(text: str) -> int:
    """The terminal cells that it takes: none for an accent, and two for an East Asian letter."""
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)
