"""What the pictures show, read back from their figures."""

import dataclasses
import random
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import mutate, random_sequence

import pairalign as pa
from pairalign.explore.plots.words import shared_words
from pairalign.sequences.strands import reverse_complement

PNG = b"\x89PNG"
NOT_A_FORMULA = r"$\nonsense{$"


def test_the_table_shows_scores_letters_and_every_optimal_move():
    table = pa.table("PAWHEAE", "HEAGAWGHEE", mode="global", matrix="BLOSUM50", gap=8)
    (ax,) = table.plot().axes
    assert [int(text.get_text()) for text in ax.texts] == table.scores.ravel().tolist()
    assert "".join(label.get_text() for label in ax.get_xticklabels()) == "HEAGAWGHEE"
    red = sum(arrows.N for arrows in ax.collections if arrows.get_facecolor()[0, 0] > 0.8)
    assert red == np.unpackbits(table.optimal_moves & 7).sum() == 16


def test_a_large_table_shows_the_path_as_straight_runs():
    left, right = (random_sequence(random.Random(seed), 30, "ACG") for seed in (1, 2))
    ax = pa.table(left + right, left + "TTT" + right, mode="global").plot().axes[0]
    runs = [run.tolist() for lines in ax.collections for run in lines.get_segments()]
    assert sorted(runs) == [[[0, 0], [30, 30]], [[30, 30], [33, 30]], [[33, 30], [63, 60]]]


def test_a_path_is_coloured_by_identity():
    query = random_sequence(random.Random(3), 300, "ACG")
    hit = pa.align(query, query[:100] + "T" * 100 + query[200:], mode="global", mismatch=-1)
    (lines,) = pa.plot_path(hit).axes[0].collections
    assert lines.get_array().tolist() == [100] * 5 + [0] * 5 + [100] * 5
    assert lines.get_segments()[-1][-1].tolist() == [300, 300]


@pytest.mark.parametrize("word", [1, 2, 3, 5, 7, 41])
def test_shared_words_equal_a_plain_comparison(word):
    rng = np.random.default_rng(word)
    for m, n in (40, 50), (700, 60):
        query, target = rng.integers(2, size=m).tolist(), rng.integers(2, size=n).tolist()
        expected = np.zeros((min(m, 500), n), bool)
        for i, j in np.ndindex(max(m - word + 1, 0), n - word + 1):
            if query[i : i + word] == target[j : j + word]:
                expected[int((i + word / 2) * len(expected) / m), j + word // 2] = True
        assert np.array_equal(shared_words(np.array(query), np.array(target), word), expected)


def test_a_dot_plot_of_100_kb_shows_an_inversion():
    rng = random.Random(4)
    query = random_sequence(rng, 100_000)
    target = mutate(rng, query[:50_000] + reverse_complement(query[50_000:]), 0.03)
    image = np.asarray(pa.dot_plot(query, target).axes[0].images[0].get_array())
    is_dot, is_blue = image[..., 0] < 0.5, image[..., 2] > 0.5
    half = np.arange(250)
    assert (is_dot & ~is_blue)[half, half].mean() > 0.9
    assert (is_dot & is_blue)[250 + half, 499 - half].mean() > 0.9
    assert is_dot.mean() < 0.02


def test_a_minus_strand_hit_is_drawn_along_the_query_as_given():
    core = random_sequence(random.Random(5), 50)
    query, target = "N" * 10 + core, reverse_complement(core)
    (hit,) = pa.align_records(query, target, strand="both", molecule="nucleotide")
    (lines,) = pa.dot_plot(query, target, hit).axes[0].collections
    assert lines.get_segments()[0].tolist() == [[0, 60], [50, 10]]
    (bar,) = pa.plot_hits([hit]).axes[0].patches
    assert (bar.get_x(), bar.get_width()) == (10, 50)


def test_hits_are_ranked_and_of_one_query():
    query = random_sequence(random.Random(6), 90)
    hits = list(pa.align_records(query, {"c": query[:20], "a": query[30:], "b": query[10:50]}))
    ax = pa.plot_hits(hits, top=2).axes[0]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b"]
    assert [(bar.get_x(), bar.get_width()) for bar in ax.patches] == [(30, 60), (10, 40)]
    with pytest.raises(ValueError, match="hits of one query"):
        pa.plot_hits([hits[0], dataclasses.replace(hits[1], query_sequence="A")])


def test_a_stronger_hit_is_darker():
    query = random_sequence(random.Random(7), 200)
    targets = [query, query[:50], query[:20], query[:7]]
    for evalues in True, False:
        hits = pa.align_records(query, targets, evalues=evalues)
        lightness = [sum(bar.get_facecolor()) for bar in pa.plot_hits(hits).axes[0].patches]
        assert lightness == sorted(lightness)
        assert len(set(lightness)) == (4 if evalues else 3)


def test_a_dot_plot_sets_chance_alignments_apart():
    rng = random.Random(8)
    query = random_sequence(rng, 3000)
    target = mutate(rng, query[:2500], 0.15) + random_sequence(rng, 400) + query[2800:2860]
    hits = pa.local_alignments(query, target, top=8)
    strong, weak = pa.dot_plot(query, target, hits).axes[0].collections
    assert (len(strong.get_segments()), len(weak.get_segments())) == (2, 6)
    assert strong.get_linewidth()[0] > weak.get_linewidth()[0]


def test_the_scores_in_a_dot_plot_do_not_overlap():
    rng = random.Random(9)
    repeat = random_sequence(rng, 30) * 6
    query, target = repeat + random_sequence(rng, 4000), random_sequence(rng, 4000) + repeat
    figure = pa.dot_plot(query, target, pa.local_alignments(query, target, top=10))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) >= 2
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_odd_input_draws():
    (hit,) = pa.align_records({NOT_A_FORMULA: "ACGT"}, {NOT_A_FORMULA: "ACGT"})
    record = pa.Record(NOT_A_FORMULA, "", "ACGT", None)
    for figure in (
        pa.plot_hits([hit]),
        pa.plot_hits([]),
        pa.plot_path(hit),
        pa.plot_path(pa.align("", "")),
        pa.dot_plot(record, record, pa.align("A", "C"), word=9),
        pa.dot_plot([NOT_A_FORMULA, 1], [1, "\0"]),
        pa.table([NOT_A_FORMULA], ["\0"]).plot(),
        pa.table("", "").plot("deletion"),
        pa.table("A" * 50, "").plot("pair"),
    ):
        assert figure._repr_png_().startswith(PNG)


def test_given_axes_are_used():
    figure = Figure()
    ax = figure.add_subplot()
    assert pa.dot_plot("ACGT", "ACGT", ax=ax) is figure
    assert len(ax.images) == 1


def test_bad_input(monkeypatch):
    with pytest.raises(ValueError, match="the target has 0"):
        pa.dot_plot("A", "")
    with pytest.raises(ValueError, match="past the end"):
        pa.dot_plot("A", "A", pa.align("AA", "AA"))
    with pytest.raises(ValueError, match="only nucleotides"):
        pa.dot_plot([1], [1], strand="both")
    with pytest.raises(TypeError, match="not str"):
        pa.plot_path("4=")
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match=r"pip install 'pairalign\[plot\]'"):
        pa.table("A", "A").plot()


def test_a_paths_title_gives_the_coverage_with_the_identity():
    pair = "CCGATTACAG", "TTTTTTGATTACATTTTTTT"
    for result in pa.align(*pair), next(pa.align_records(*pair)):
        assert pa.plot_path(result).axes[0].get_title().splitlines() == [
            "score 14, identity 100.0% in 7 columns",
            "covers 70.0% of the query and 35.0% of the target",
        ]
