"""SAM, for nucleotides."""

import itertools
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import pairalign
from pairalign.aligner import solver_of
from pairalign.arrays.columns import Flags, Integers, Lookup
from pairalign.arrays.runs import starts_a_run
from pairalign.arrays.spans import Spans
from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns
from pairalign.io import Record
from pairalign.mapping_quality import roles_of
from pairalign.model.user_warnings import warn_once
from pairalign.output.batches import batches_by_query, in_laps
from pairalign.output.edits import AS_STORED, edits_of
from pairalign.output.names import Speller, sam_query, sam_reference
from pairalign.output.tabular import refuse_translated, score_tags, strand_column
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.cleaning import GAPS, SPACES, cleaned
from pairalign.sequences.sources import read_batches
from pairalign.sequences.strands import COMPLEMENT
from pairalign.text.fields import either, joined, lines, spelled, spread, texts
from pairalign.text.terminal import printable

_UNMAPPED, _REVERSE, _SECONDARY, _SUPPLEMENTARY = 0x4, 0x10, 0x100, 0x800

# A target's index, id and length. Hits of separate searches may share the first two.
_Target = tuple[int, str, int]


class _Records(NamedTuple):
    """A batch's records in their order. A hit has several only across a circle's origin."""

    read_rows: Integers  # among the queries of `hits`
    flags: Integers  # without the strand
    hits: HitColumns  # This and the rest have a row only for each record that is mapped.
    qualities: Integers  # MAPQ
    is_leader: Flags  # It is no supplement. Its supplements follow, and SA tags link them all.


def sam(results: Iterable[Hit | Record], targets: Any) -> Iterator[str]:
    """A query's best hit is its primary record. A query with none gets an unmapped record."""
    batches = batches_by_query(list(results) if targets is None else results, "sam")
    first = list(itertools.islice(batches, 1))
    spell = Speller("sam")
    references = _References(spell)
    yield "@HD\tVN:1.6\tSO:unsorted\tGO:query\n"
    yield from references.header_lines(
        _targets_hit(*first) if targets is None else _targets_given(targets, _ignored_by(first))
    )
    yield f"@PG\tID:pairalign\tPN:pairalign\tVN:{pairalign.__version__}\n"
    for batch in itertools.chain(first, batches):
        yield from _lines(_records_of(batch), references, spell)


def _targets_hit(hits: HitColumns) -> list[tuple[_Target, int]]:
    """Each target of these hits. Its letters are unknown, so its index stands for a checksum."""
    found = zip(
        hits.target_index.tolist(), hits.target_id, hits.target_length.tolist(), strict=True
    )
    return [(target, target[0]) for target in sorted(set(found))]


def _targets_given(targets: Any, ignored: bytes) -> Iterator[tuple[_Target, int]]:
    """Each of the user's targets, cleaned as it was for the hits, and its letters' checksum."""
    for given in read_batches(Path(targets) if isinstance(targets, str) else targets, "target"):
        batch = cleaned(given, ignored)
        listed = zip(batch.indices.tolist(), batch.id_column(), batch.lengths.tolist(), strict=True)
        yield from zip(listed, map(zlib.crc32, map(bytes.upper, batch.spans.each())), strict=True)


def _ignored_by(batches: list[HitColumns]) -> bytes:
    """The characters that the first hit's aligner removed, or else those that are usual."""
    aligners = (batch.given[0].aligner if batch.given else batch.aligner for batch in batches)
    aligner = next(filter(None, aligners), None)
    return solver_of(aligner).ignored_characters if aligner else GAPS + SPACES


def check_molecule(molecule: str | None) -> None:
    """Refuse proteins, because SAM's readers would turn most amino acids into N."""
    if molecule == "protein":
        raise ValueError("SAM holds only nucleotides: for proteins use paf, blast6, tsv or jsonl")


class _References:
    """The targets' names, which SAM needs to be unique."""

    def __init__(self, spell: Speller) -> None:
        self._spell = spell
        self._contents: dict[str, int] = {}  # by name: the length, above 32 bits of checksum
        self._numbered: dict[_Target, str] = {}

    def header_lines(self, listed: Iterable[tuple[_Target, int]]) -> Iterator[str]:
        """A target that comes again is listed once. Another of the same name gets a number."""
        for target, checksum in listed:
            index, given, length = target
            if not length:  # SAM has no empty references, and nothing maps to one
                continue
            name = unnumbered = self._spell(given, sam_reference)
            content = length << 32 | checksum
            while self._contents.get(name, content) != content:
                name = f"{name}_{index + 1}"
            if name != unnumbered:
                if not self._numbered:
                    warn_once(
                        f"several targets are named '{printable(given)}', and SAM needs unique "
                        f"names: the later ones get a number, as in '{name}'"
                    )
                self._numbered[target] = name
            if name not in self._contents:
                self._contents[name] = content
                yield f"@SQ\tSN:{name}\tLN:{length}\n"

    def column(self, hits: HitColumns) -> Spans:
        """The names that the header gave their targets."""
        ids = Lookup.of(hits.target_id)
        _, firsts, rows = np.unique(ids.rows, return_index=True, return_inverse=True)
        indices, lengths = hits.target_index[firsts].tolist(), hits.target_length[firsts].tolist()
        return texts(list(map(self._name_of, indices, ids.take(firsts), lengths))).take(rows)

    def _name_of(self, index: int, given: str, length: int) -> str:
        name = self._numbered.get((index, given, length), given)
        if name not in self._contents and (name := sam_reference(name)) not in self._contents:
            raise ValueError(
                f"a hit's target, '{printable(given)}', is not among the targets given "
                "for SAM's header"
            )
        if self._contents[name] >> 32 != length:
            warn_once(
                f"target '{printable(given)}' has another length in SAM's header than it had "
                "when it was aligned: give the same targets to both calls"
            )
        return name


def _records_of(batch: HitColumns) -> _Records:
    """A query's primary record and its supplements, best first, and then the secondary ones."""
    refuse_translated(batch)
    is_bases = batch.has_strands[starts_a_run(batch.query_rows)].all()
    check_molecule("nucleotide" if is_bases else "protein")
    mapped = batch.take(batch.alignment.tally.length > batch.alignment.tally.gaps)
    hits, rows = in_laps(mapped, best_first=True)
    is_secondary, qualities = roles_of(mapped)
    if (np.diff(hits.query_rows) <= 0).any():
        ranks = np.where(is_secondary, 0, -mapped.score)[rows]
        order = np.lexsort((ranks, is_secondary[rows], hits.query_rows))
        hits, rows = hits.take(order), rows[order]
    is_secondary = is_secondary[rows]
    is_leader = starts_a_run(hits.query_rows, np.where(is_secondary, rows, -1))
    listed = np.append(batch.query_rows, np.array(batch.without_hit, np.int64))
    # A plain np.unique would import numpy.ma, which takes as long as aligning 5,000 reads.
    unmapped = np.array(sorted(set(listed[~np.isin(listed, hits.query_rows)].tolist())), np.int64)
    places = hits.query_rows.searchsorted(unmapped)
    flags = np.insert(_SECONDARY * is_secondary | _SUPPLEMENTARY * ~is_leader, places, _UNMAPPED)
    read_rows = np.insert(hits.query_rows, places, unmapped)
    return _Records(read_rows, flags, hits, qualities[rows], is_leader)


def _lines(records: _Records, references: _References, spell: Speller) -> Iterator[str]:
    hits, is_mapped = records.hits, records.flags != _UNMAPPED
    is_minus = np.zeros(len(is_mapped), np.bool_)
    is_minus[is_mapped] = hits.is_minus
    reads = hits.queries.take(records.read_rows)
    names = spell.column(reads.id_column(), sam_query)
    place, cigars = (references.column(hits), hits.target_range[0] + 1), _clipped_cigars(hits)
    edits, differences = edits_of(hits)
    tags = joined(b"\tNM:i:", edits, b"\tMD:Z:", differences, b"\t", score_tags(hits))
    if not records.is_leader.all():
        parts = joined(
            *place, strand_column(hits), cigars, records.qualities, edits, separator=b","
        )
        tags = joined(tags, _link_tags(parts, records.is_leader))
    placed = joined(*place, records.qualities, cigars, separator=b"\t")
    yield from lines(
        names,
        records.flags | _REVERSE * is_minus,
        spread(placed, is_mapped, b"*\t0\t0\t*"),
        b"*\t0\t0",
        *_bases_and_qualities(reads, is_minus),
        end=spread(tags, is_mapped, b""),
    )


def _clipped_cigars(hits: HitColumns) -> Spans:
    clips = hits.query_range[0], hits.query_length - hits.query_range[1]
    before, after = (
        spelled(lengths, lambda length: f"{length}S" if length else "")
        for lengths in np.where(hits.is_minus, clips[::-1], clips)
    )
    return joined(before, hits.alignment.cigar_text, after)


def _link_tags(parts: Spans, is_leader: Flags) -> Spans:
    listed, tags = [f"{part.decode()};" for part in parts.each()], []
    for start, end in itertools.pairwise([*np.flatnonzero(is_leader).tolist(), len(listed)]):
        tags += ["".join(listed[start:row] + listed[row + 1 : end]) for row in range(start, end)]
    return texts([others and f"\tSA:Z:{others}" for others in tags])


def _bases_and_qualities(reads: SequenceBatch, is_minus: Flags) -> Iterator[Spans]:
    """The SEQ and QUAL columns. Both run along the reference, and "*" stands for none."""
    given, rows = Lookup.of(reads.quality_column()).distinct()
    bases = reads.spans.mapped(AS_STORED)
    qualities = texts([quality or "" for quality in given]).take(rows)
    if is_minus.any():
        bases = either(is_minus, bases.mapped(COMPLEMENT).backward(), bases)
        qualities = either(is_minus, qualities.backward(), qualities)
    for column in bases, qualities:
        yield spread(column.take(column.lengths > 0), column.lengths > 0, b"*")
