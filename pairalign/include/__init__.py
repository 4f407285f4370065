"""The C headers for other extensions."""

import os


def get_include() -> str:
    """The folder with pairalign_api.h, for an extension that calls the C core."""
    return os.path.dirname(__file__)
