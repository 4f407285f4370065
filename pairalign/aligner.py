"""The reusable aligner."""

from __future__ import annotations

import functools
from typing import Any, Unpack, cast

from numpy.typing import NDArray

from pairalign.alignment import SLOTS, Alignment, make_alignment
from pairalign.alignments import Alignments
from pairalign.engine import Solver, make_solver
from pairalign.model.encoding import SequenceLike, Sequences, check_letters, encode_pair, plain
from pairalign.model.help import shows_options
from pairalign.model.matrix import Matrix
from pairalign.model.numbers import as_switch
from pairalign.model.options import (
    DEFAULT_MAX_MEMORY,
    GapFunction,
    Options,
    given_options,
    resolve,
)
from pairalign.model.pssm import PSSM, with_ambiguous_letters
from pairalign.model.scheme import make_scheme
from pairalign.parallel.found_pairs import Pairs
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import align_pairs, score_pairs
from pairalign.parallel.scans import score_square, score_table
from pairalign.parallel.workers import Workers
from pairalign.pickles import restore
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.database import as_batch


class Aligner:
    """A mode and a scoring scheme, checked once. Immutable, picklable and safe between threads.

    A sequence is a str, bytes, a numpy array, a Biopython Seq, a record, or a list of tokens.

    >>> aligner = Aligner("global", match=1, mismatch=-1, gap=1)
    >>> aligner.score("GATTACA", "GATCA")
    3
    """

    __slots__ = ("_quick_align", "_quick_score", "_settings", "_solver")

    @shows_options
    def __init__(self, mode: str = "local", **options: Unpack[Options]) -> None:
        """Check the options, and prepare the engine.

        Args:
            mode: "local", "global", "semiglobal" (free overhangs), "infix" (all of the query,
                anywhere in the target) or "extend" (from both first letters to anywhere).
            **options: As for `Aligner`.

        Raises:
            ValueError, TypeError: An option is unknown or wrong, or two contradict each other.
        """
        self._adopt(make_solver(resolve(mode, given_options(**options))))

    def _adopt(self, solver: Solver) -> None:
        self._solver, self._settings = solver, solver.settings
        self._quick_score, self._quick_align = solver.fast_paths(SLOTS)

    def score(self, query: SequenceLike | PSSM, target: SequenceLike) -> int | float:
        """The best score of a pair.

        Args:
            query: A sequence, or a `PSSM`.
            target: A sequence.

        Returns:
            An int when all the scoring parameters are whole numbers, else a float.

        Raises:
            ValueError: The matrix does not know a letter, or a sequence is too long.
            TypeError: An argument is not a sequence.

        >>> Aligner(matrix="BLOSUM62").score("KTAYIA", "MKTAYIAK")
        29
        """
        quick = self._quick_score  # Calling it as a method would be slower.
        score: int | float | None = quick(query, target)
        if score is None:
            if isinstance(query, PSSM):
                return for_profile(self, query).score(query.consensus, target)
            query, target = self._solver.read_pair(query, target)
            score = self._solver.engine.score(*encode_pair(self._solver.scheme, query, target))
            assert score is not None
        return score

    def align(self, query: SequenceLike | PSSM, target: SequenceLike) -> Alignment:
        """The best alignment of a pair.

        Args:
            query: A sequence, or a `PSSM`.
            target: A sequence.

        Returns:
            Of all that reach the best score, the one that the tie rule picks on every back end.

        Raises:
            ValueError: The matrix does not know a letter, or a sequence is too long.
            TypeError: An argument is not a sequence.

        >>> Aligner("global").align("GATTACA", "GATACA").cigar
        '2=1I4='
        """
        quick = self._quick_align
        found: Alignment | None = quick(query, target)
        if found is not None:
            return found
        if isinstance(query, PSSM):
            return for_profile(self, query).align(query.consensus, target)
        query, target = self._solver.read_pair(query, target)
        raw = self._solver.tracer.align(*encode_pair(self._solver.scheme, query, target))
        assert raw is not None
        return make_alignment(raw, query, target, self._solver.scheme)

    def scan(
        self,
        query: SequenceLike | PSSM,
        targets: Sequences,
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> NDArray[Any]:
        """The score of the query against each target.

        Args:
            query: A sequence, or a `PSSM`.
            targets: A collection of sequences. A `Database` is quicker to scan again.
            threads: How many to use.
            progress: Show a bar on standard error.

        Returns:
            An array in the order of the targets.

        Raises:
            ValueError: The matrix does not know a letter, or a sequence is too long.
            TypeError: An argument is not a sequence, or not a collection of them.

        >>> Aligner().scan("GATTACA", ["GATTACA", "TTAC", ""]).tolist()
        [14, 8, 0]
        """
        if isinstance(query, PSSM):
            aligner = for_profile(self, query)
            return aligner.scan(query.consensus, targets, threads=threads, progress=progress)
        queries = SequenceBatch.of_one(plain(query, "the query"))
        sides = self._solver.read_all(queries, as_batch(targets, "target"))
        with Workers(threads, as_switch("progress", progress)) as workers:
            table = score_table(Job(self._solver, workers), *sides)
        return table.reshape(-1)

    def all_vs_all(
        self,
        queries: Sequences,
        targets: Sequences | None = None,
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> NDArray[Any]:
        """The score of every query against every target.

        Args:
            queries: A collection of sequences.
            targets: Another; by default the queries again.
            threads: How many to use.
            progress: Show a bar on standard error.

        Returns:
            An array with a row for each query and a column for each target.

        Raises:
            ValueError: The matrix does not know a letter, or a sequence is too long.
            TypeError: An argument is not a sequence, or not a collection of them.

        >>> Aligner().all_vs_all(["GATTACA", "TTAC"]).tolist()
        [[14, 8], [8, 8]]
        """
        rows = as_batch(queries, "query")
        rows, columns = self._solver.read_all(
            rows, rows if targets is None else as_batch(targets, "target")
        )
        with Workers(threads, as_switch("progress", progress)) as workers:
            if targets is None:
                return score_square(Job(self._solver, workers), rows)
            return score_table(Job(self._solver, workers), rows, columns)

    def find_pairs(
        self,
        queries: Sequences,
        targets: Sequences | None = None,
        min_score: float | None = None,
        top: int | None = None,
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> Pairs:
        """The entries of `all_vs_all` that reach a score, or each query's best ones.

        The memory follows the pairs that are found. In global mode, a strict cutoff is also much
        faster than the whole table.

        Args:
            queries: A collection of sequences.
            targets: Another. By default the queries are compared with each other, and none with
                itself. Without `top`, each pair is then listed once, with the earlier as the query.
            min_score: The lowest score to list.
            top: The most targets to list for each query. Of equal scores, the earlier are taken.
            threads: How many to use.
            progress: Show a bar on standard error.

        Returns:
            The arrays `query_indices`, `target_indices` and `scores`, as a named tuple: by query,
            and then by falling score.

        Raises:
            ValueError: The matrix does not know a letter, or a sequence is too long.
            TypeError: An argument is not a sequence, or not a collection of them.

        >>> edits = Aligner("global", match=0, mismatch=-1, gap=1)
        >>> found = edits.find_pairs(["GATTACA", "CCCC", "GATACA"], min_score=-1)
        >>> [column.tolist() for column in found]
        [[0], [2], [-1]]
        """
        from pairalign.parallel.find_pairs import check_wanted, find_pairs

        wanted, rows = check_wanted(min_score, top, targets is None), as_batch(queries, "query")
        sides = self._solver.read_all(
            rows, rows if targets is None else as_batch(targets, "target")
        )
        with Workers(threads, as_switch("progress", progress)) as workers:
            return find_pairs(Job(self._solver, workers), *sides, wanted)

    def score_pairs(
        self,
        queries: Sequences,
        targets: Sequences,
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> NDArray[Any]:
        """The score of each query against the target at the same position.

        Args:
            queries, targets: Two collections with the same number of sequences.
            threads: How many to use.
            progress: Show a bar on standard error.

        Returns:
            An array with a score for each pair.

        Raises:
            ValueError: The matrix does not know a letter, or a sequence is too long,
                or the two collections differ in size.
            TypeError: An argument is not a sequence, or not a collection of them.

        >>> Aligner().score_pairs(["GATT", "ACA"], ["GATTACA", "AC"]).tolist()
        [8, 4]
        """
        pairs = self._solver.read_all(as_batch(queries, "query"), as_batch(targets, "target"))
        with Workers(threads, as_switch("progress", progress)) as workers:
            return score_pairs(Job(self._solver, workers), *pairs)

    def align_pairs(
        self,
        queries: Sequences,
        targets: Sequences,
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> Alignments:
        """The alignment of each query with the target at the same position.

        Args:
            queries, targets: Two collections with the same number of sequences.
            threads: How many to use.
            progress: Show a bar on standard error.

        Returns:
            A sequence of `Alignment`, which also gives each field as a column.

        Raises:
            ValueError: The matrix does not know a letter, or a sequence is too long,
                or the two collections differ in size.
            TypeError: An argument is not a sequence, or not a collection of them.

        >>> Aligner().align_pairs(["GATT", "ACA"], ["GATTACA", "AC"]).cigars
        ['4=', '2=']
        """
        pairs = self._solver.read_all(as_batch(queries, "query"), as_batch(targets, "target"))
        with Workers(threads, as_switch("progress", progress)) as workers:
            return align_pairs(Job(self._solver, workers), *pairs)

    @property
    def mode(self) -> str:
        """Where alignments may start and end."""
        return self._settings.mode

    @property
    def free_ends(self) -> tuple[str, ...] | None:
        """The ends whose letters may stay unaligned, in semiglobal mode."""
        return self._settings.free_ends

    @property
    def matrix(self) -> Matrix | None:
        """The substitution matrix, or None with match and mismatch."""
        return self._settings.matrix

    @property
    def match(self) -> float | None:
        """The score of equal letters, or None with a matrix."""
        return self._settings.match

    @property
    def mismatch(self) -> float | None:
        """The score of different letters, or None with a matrix."""
        return self._settings.mismatch

    @property
    def gap_open(self) -> float | None:
        """The cost of a gap's first letter, or None with a gap function."""
        return cast(float | None, self._settings.gap_open)

    @property
    def gap_extend(self) -> float | None:
        """The cost of each further letter of a gap, or None with a gap function."""
        return cast(float | None, self._settings.gap_extend)

    @property
    def gap_function(self) -> GapFunction | None:
        """The function from a gap's length to its cost, if one was given as `gap`."""
        return self._settings.gap

    @property
    def gap_side(self) -> str:
        """Where gaps lie in a repeat: "left" or "right"."""
        return self._settings.gap_side

    @property
    def band(self) -> int | None:
        """The half-width of the band, if there is one."""
        return self._settings.band

    @property
    def xdrop(self) -> float | None:
        """The X-drop limit, if there is one."""
        return self._settings.xdrop

    @property
    def case_sensitive(self) -> bool:
        """Whether upper and lower case are different letters."""
        return self._settings.case_sensitive

    @property
    def molecule(self) -> str | None:
        """Whether letters are read as "nucleotide" or "protein"; None if that was not stated."""
        return self._settings.molecule

    @property
    def iupac(self) -> bool:
        """Whether a degenerate base of the query matches the bases that it stands for."""
        return self._settings.iupac

    @property
    def max_memory(self) -> int:
        """The bytes that one traceback aims to stay within."""
        return self._settings.max_memory

    @property
    def backend(self) -> str:
        """The back end in use."""
        return self._solver.backend

    def __eq__(self, other: object) -> bool:
        return self._settings == other._settings if isinstance(other, Aligner) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._settings._replace(gap=None))  # a function need not be hashable

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("Aligner", self._settings.keywords())

    def __repr__(self) -> str:
        options = self._settings._replace(defaulted=()).keywords()
        unsaid = given_options(max_memory=DEFAULT_MAX_MEMORY) | {"mode": self.mode}
        said = [f"{name}={value!r}" for name, value in options.items() if value != unsaid.get(name)]
        return f"Aligner({self.mode!r}, {', '.join(said)})"


def solver_of(aligner: Aligner) -> Solver:
    """An aligner's settings, scheme and engine, for the other modules of the package."""
    return aligner._solver


@functools.lru_cache(maxsize=16)
def for_profile(aligner: Aligner, profile: PSSM) -> Aligner:
    """An aligner whose scores come from the profile, and whose only query is its consensus."""
    alphabet, scores = with_ambiguous_letters(profile)
    settings = aligner._settings.for_profile(alphabet)
    scheme = make_scheme(settings, scores.tolist())
    check_letters(scheme, profile.consensus, "the query's consensus", is_query=True)
    scheme = scheme._replace(consensus=profile.consensus.encode().translate(scheme.code_of))
    derived = Aligner.__new__(Aligner)
    derived._adopt(make_solver(settings._replace(backend=aligner.backend), scheme))
    return derived


# Released pickles name this function and its arguments: keep both.
def _restore(options: dict[str, Any]) -> Aligner:
    return Aligner(**options)
