"""`python -m pairalign` is the `pairalign` command."""

import sys

from pairalign.cli import main

if __name__ == "__main__":
    sys.exit(main())
