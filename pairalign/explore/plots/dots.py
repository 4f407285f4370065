"""The dot plot of a pair, with alignments drawn over it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import Alignment
from pairalign.explore.codes import Codes, code_array
from pairalign.explore.plots import canvas
from pairalign.explore.plots.overlays import draw_alignments
from pairalign.explore.plots.words import choose_word, match_probability, shared_words
from pairalign.hit import Hit
from pairalign.model.encoding import Plain, SequenceLike, encode_pair, plain, readable
from pairalign.model.molecules import detect_molecule
from pairalign.model.numbers import as_count
from pairalign.sequences.strands import reverse_complement, strands_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_LETTERS = 2_000_000  # in each sequence

_DARK_COLORS = {"+": "#111111", "-": "#1f77b4"}  # by strand
# The colours of lone dots, and of large dots, which must not hide the alignments.
_PALE_COLORS = {"+": "#aaaaaa", "-": "#a9cdea"}


def dot_plot(
    query: SequenceLike,
    target: SequenceLike,
    alignments: Alignment | Hit | Iterable[Alignment | Hit] = (),
    *,
    word: int | None = None,
    strand: str | None = None,
    case_sensitive: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """Draw a dot wherever two sequences, of up to 2 million letters each, share a word.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
            A record's id labels its axis.
        alignments: To draw over the dots, such as those of `local_alignments`. The ten best show
            their scores. Alignments that chance could explain are thin and grey.
        word: The length of a word; by default the shortest that leaves few chance matches.
        strand: "both", "plus" or "minus"; by default both for what looks like nucleotides.
        case_sensitive: Whether upper and lower case are different letters.
        ax: The matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The matplotlib figure. A notebook shows it, and its `savefig` writes a file.

    Raises:
        ImportError: matplotlib is not installed.
        ValueError: A sequence is empty or too long, `word` or `strand` is wrong, or an alignment
            reaches past the sequences.
        TypeError: An argument is of the wrong kind.

    >>> dot_plot("GATTACAGATTACA", "GATTACA", word=4).axes[0].get_xlabel()
    'target'
    """
    names = getattr(query, "id", "query"), getattr(target, "id", "target")
    query, target = plain(query, "the query"), plain(target, "the target")
    check_lengths(len(query), len(target))
    strands, target_codes = _encode(query, target, strand, case_sensitive)
    query_codes = next(iter(strands.values()))
    if word is None:
        word = choose_word(query_codes, target_codes)
    word = as_count("word", word, least=1)
    is_short = max(len(query), len(target)) <= canvas.MAX_LETTERS_SPELLED
    colors = _PALE_COLORS if is_short else _DARK_COLORS
    figure, ax = canvas.axes_for(ax, 7, 7.3)
    from matplotlib.colors import to_rgb

    layers = {sign: shared_words(codes, target_codes, word) for sign, codes in strands.items()}
    image = np.ones((*next(iter(layers.values())).shape, 3))
    runs = {sign: _dots_in_runs(dots) for sign, dots in layers.items()}
    for shown, shades in (layers, _PALE_COLORS), (runs, colors):
        for sign, dots in reversed(shown.items()):
            image[dots if sign == "+" else dots[::-1]] = to_rgb(shades[sign])
    ax.imshow(image, extent=(0, len(target), len(query), 0), aspect="auto", interpolation="none")
    for sign in layers:
        name = f"shared word of {word}" if sign == "+" else f"reverse complement of {word}"
        ax.plot([], [], "s", markersize=4, color=colors[sign], label=name)
    drawn = [alignments] if isinstance(alignments, Alignment | Hit) else alignments
    # The probability p must not be 0 or 1: the test for weak alignments divides by p and 1 - p.
    chance = min(max(match_probability(query_codes, target_codes), 1e-6), 1 - 1e-6)
    draw_alignments(ax, drawn, (len(query), len(target)), None if is_short else chance)
    canvas.lay_out_pair(ax, *names)
    if is_short:
        ax.set_aspect("equal")
        canvas.write_letters(ax, readable(query), readable(target), offset=0.5)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=9)
    return figure


def check_lengths(query_length: int, target_length: int) -> None:
    """Raise a ValueError if a sequence is empty or too long for a dot plot."""
    for role, length in ("query", query_length), ("target", target_length):
        if not 0 < length <= MAX_LETTERS:
            raise ValueError(
                f"a dot plot takes 1 to {MAX_LETTERS:,} letters, and the {role} has {length:,}"
            )


def _encode(
    query: Plain, target: Plain, strand: str | None, case_sensitive: bool
) -> tuple[dict[str, Codes], Codes]:
    """The codes of each strand of the query, and those of the target."""
    scheme = solver_of(Aligner(case_sensitive=case_sensitive)).scheme
    query_letters, target_letters = pair = encode_pair(scheme, query, target)
    looks_like_bases = all(
        isinstance(each, bytes) and detect_molecule(each) == "nucleotide" for each in pair
    )
    if looks_like_bases or strand not in (None, "plus", "+"):
        if not (isinstance(query_letters, bytes) and isinstance(target_letters, bytes)):
            raise ValueError("only nucleotides have a minus strand")
        as_dna = bytes.maketrans(b"Uu", b"Tt")
        forward = query_letters.translate(as_dna)
        backward = reverse_complement(forward.decode("latin-1")).encode("latin-1")
        letters = {"+": forward, "-": backward}
        signs = strands_of(strand or "both", "nucleotide")
        strands = {sign: code_array(scheme, letters[sign]) for sign in signs}
        return strands, code_array(scheme, target_letters.translate(as_dna))
    return {"+": code_array(scheme, query_letters)}, code_array(scheme, target_letters)


def _dots_in_runs(dots: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The dots that have a neighbour along the diagonal, which chance matches seldom do."""
    padded = np.pad(dots, 1)
    before = padded[:-2, :-2] | padded[:-2, 1:-1] | padded[1:-1, :-2]
    after = padded[2:, 2:] | padded[2:, 1:-1] | padded[1:-1, 2:]
    return dots & (before | after)
