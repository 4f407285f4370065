"""The main job on an installed pairalign, checked against its Python engine.

Usage: smoke.py [BACKEND], to insist on which back end is the best.
"""

import random
import sys
from pathlib import Path

import pairalign as pa

examples = Path(pa.__file__).parent / "examples"
assert "site-packages" in str(examples), "this is the checkout, not an installed copy"
best = pa.backends()[0]
assert best == sys.argv[1] if sys.argv[1:] else best != "python", best

query = next(pa.read(examples / "query.fasta"))
proteins = pa.Database.from_file(examples / "proteins.fasta")
if best == "python":
    proteins = pa.Database([proteins[proteins.ids.index("sp|Q9X284|EFP_THEMA")], proteins[0]])
for method in ("exact", "fast", "blast", "fasta")[: 1 if best == "python" else 4]:
    assert next(pa.search(query, proteins, method=method, top=1)).score == 450

rng = random.Random(1)
pieces = ["".join(rng.choices("ACGT", k=rng.randint(8, 12))) for _ in range(70)]
for mode in ("local", "global", "semiglobal"):
    fast, plain = pa.Aligner(mode), pa.Aligner(mode, backend="python")
    assert fast.scan(pieces[0], pieces).tolist() == plain.scan(pieces[0], pieces).tolist()
    assert fast.align_pairs(pieces, pieces[::-1]) == plain.align_pairs(pieces, pieces[::-1])
    pair = "".join(pieces[:12]), "".join(pieces[3:14])
    assert fast.align(*pair) == plain.align(*pair)
assert pa.score("ACGT", "ACT", mode="global", gap=lambda length: 1) == 5
print(f"pairalign {pa.__version__} works on {best}, Python {sys.version.split()[0]}")
