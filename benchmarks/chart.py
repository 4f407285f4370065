"""Draws docs/images/speed.png from the tables of docs/performance.md: python -m benchmarks.chart"""

import re
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parent.parent / "docs"
# A row to draw has its ratio in bold: | `name` | work | peer | ours | theirs | **ratio** |
ROW = re.compile(r"^\| `([\w-]+)` \| ([^|]+) \| ([^|]+) \|.*\*\*([\d.]+)x\*\*", re.MULTILINE)


def main() -> None:
    rows = ROW.findall((DOCS / "performance.md").read_text())
    labels = [
        f"{work.strip()}\nagainst {peer.strip()}".replace("`", "") for _, work, peer, _ in rows
    ]
    ratios = [float(row[3]) for row in rows]
    figure = Figure((8, 0.45 * len(rows) + 0.8), layout="constrained")
    ax = figure.subplots()
    colors = ["#1f77b4" if ratio >= 1 else "#d62728" for ratio in ratios]
    bars = ax.barh(labels, [ratio - 1 for ratio in ratios], left=1, color=colors)
    ax.bar_label(bars, [f"{row[3]}x" for row in rows], padding=4)
    ax.set(
        xscale="log", xlim=(min(ratios) / 2, 1.8 * max(ratios)), xlabel="times as fast as the peer"
    )
    ticks = [0.5, 1, 2, 5, 10, 20, 40]
    ax.set_xticks(ticks, list(map(str, ticks)))
    ax.tick_params(axis="y", labelsize=8, length=0)
    ax.invert_yaxis()
    ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "images" / "speed.png", dpi=100)


if __name__ == "__main__":
    main()
