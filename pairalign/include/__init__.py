"""The C headers for other extensions."""

import os


def get_include() -> str:
    """The folder with pairalign_api.h, for an extension that calls the C core.

    Returns:
        A path for the compiler's `include_dirs`.

    >>> "pairalign_api.h" in os.listdir(get_include())
    True
    """
    return os.path.dirname(__file__)
