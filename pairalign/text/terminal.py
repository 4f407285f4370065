"""Messages on standard error, and making users' text safe to print."""

import sys
import unicodedata

KILLED_BY = 128  # Shells report death by a signal as this plus the signal's number.


def say(message: str) -> None:
    """Print a one-line message on standard error, after the program's name."""
    print(f"pairalign: {message}", file=sys.stderr)


def printable(token: object) -> str:
    """The text of any object, with control characters written as escapes."""
    text = str(token)
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def width_of(text: str) -> int:
    """The width of text in a terminal: 0 for a combining accent, 2 for a wide East Asian letter."""
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)
