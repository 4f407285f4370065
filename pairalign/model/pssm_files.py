"""PSI-BLAST's ASCII profiles."""

import re
from collections.abc import Iterable

_SCORES_PER_ROW = 20  # They are followed by 20 percentages, which are not needed.
_ROW = re.compile(r"\s*(\d+)\s+([A-Za-z*-])(\s.*)")


def parse_psiblast(lines: Iterable[str], path: str) -> tuple[str, list[list[int]], str]:
    """Parse a PSI-BLAST PSSM into its alphabet, scores and query letters. Errors name `path`."""
    rows: list[list[int]] = []
    alphabet, consensus, is_complete = "", "", False
    for number, line in enumerate(lines, 1):
        fields = line.split()
        if not alphabet:
            if len(fields) >= _SCORES_PER_ROW and all(len(f) == 1 and f.isalpha() for f in fields):
                alphabet = "".join(fields[:_SCORES_PER_ROW])
            elif number > 10:
                break
        elif row := _ROW.match(line):
            # Columns are narrow, so a score such as -10 can touch the one before it.
            scores = re.findall(r"-?\d+", row[3])[:_SCORES_PER_ROW]
            if int(row[1]) != len(rows) + 1 or len(scores) < _SCORES_PER_ROW:
                expected = f"position {len(rows) + 1} with {_SCORES_PER_ROW} scores"
                raise ValueError(f"{path}, line {number}: expected {expected}")
            rows.append(list(map(int, scores)))
            consensus += "X" if row[2] == "-" else row[2]
        elif fields[:2] == ["K", "Lambda"]:
            is_complete = True
            break
        elif fields:
            raise ValueError(f"{path}, line {number}: expected a position and its scores")
    if not rows:
        raise ValueError(f"{path} is not a profile as psiblast -out_ascii_pssm writes it")
    if not is_complete:
        raise ValueError(f"{path} is cut short: the closing K and Lambda lines are missing")
    return alphabet, rows, consensus
