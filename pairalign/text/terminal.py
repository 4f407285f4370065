"""Users' text as a terminal may show it."""

import unicodedata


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
