"""`python -m pairalign` is the `pairalign` command."""

from pairalign.launch import launch

if __name__ == "__main__":
    launch()
