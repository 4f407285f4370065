"""Using an unpickled object as a program would, through public names alone."""

import csv
import io
import json

import Bio.Align
import numpy as np
from released.objects import FAMILY, QUERY, TARGET

import pairalign as pa
from pairalign.compat import pairwise2, parasail
from pairalign.compat.biopython import PairwiseAligner
from pairalign.homology.statistics import Statistics
from pairalign.io import Block

POSITIONS = "query_start query_end target_start target_end"


def use(thing):
    """What the object gives, in JSON's types."""
    for kind, function in USES.items():
        if isinstance(thing, kind):
            return plain(function(thing))
    raise TypeError(f"there is no use for {thing!r}")


def plain(value):
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, bytes) or value == -np.inf:
        return repr(value)
    return value


def fields(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


def brief(alignment):
    return list(fields(alignment, f"score {POSITIONS} cigar").values())


def use_alignment(alignment):
    counts = "length matches mismatches positives gaps gap_opens identity"
    rows = "aligned_query aligned_target coordinates"
    assert str(alignment.score) in repr(alignment)
    drawing = {"drawing": str(alignment)}
    return fields(alignment, f"score {POSITIONS} cigar {counts} {rows}") | drawing


def use_alignments(alignments):
    rows = [(each.aligned_query, each.aligned_target) for each in alignments]
    values = {"columns": alignments.to_dict(), "rows": rows, "last": brief(alignments[-1])}
    return values | {"drawing": str(alignments[0])}


def use_aligner(aligner):
    scoring = "mode free_ends match mismatch gap_open gap_extend band xdrop case_sensitive"
    values = fields(aligner, f"{scoring} max_memory molecule iupac gap_side")
    values["matrix"] = aligner.matrix and aligner.matrix.name
    values["align"] = brief(aligner.align(QUERY, TARGET))
    values["scan"] = aligner.scan(QUERY, [TARGET, QUERY.lower(), QUERY[::-1]])
    if aligner.gap_function is None and not aligner.iupac:
        values["profile"] = brief(aligner.align(pa.PSSM.from_alignment(FAMILY * 4), TARGET))
    return values


def use_database(database):
    scores = pa.scan(database[0], database, mode="global")
    values = fields(database, "ids descriptions lengths residues")
    return values | {"members": list(database), "scan": scores}


def use_matrix(matrix):
    found = pa.align(QUERY, TARGET, matrix=matrix)
    return fields(matrix, "name alphabet array") | {"align": brief(found)}


def use_pssm(pssm):
    return fields(pssm, "alphabet consensus array") | {"align": brief(pa.align(pssm, TARGET))}


def use_gap_cost(cost):
    return [cost(1), cost(2), cost(50), brief(pa.align(QUERY, TARGET, gap=cost))]


def use_record(record):
    return fields(record, "id description sequence quality") | {"score": pa.score(record, TARGET)}


def use_hit(hit):
    """Layout and the spelling of numbers may change, so only a report's facts are kept."""

    def lines(format):
        stream = io.StringIO()
        pa.write([hit], stream, format)
        return stream.getvalue().splitlines()

    def columns(format, *indices):
        cells = lines(format)[-1].split("\t")
        return [cells[index] for index in indices]

    names = "query_id query_index query_length query_frame query_sequence query_quality strand"
    names += " target_id target_index target_length target_frame score bit_score evalue"
    names += " query_description target_description query_coverage target_coverage"
    values = fields(hit, f"{names} {POSITIONS}")
    values["alignment"] = brief(hit.alignment)
    values["aligner"] = brief(hit.aligner.align(QUERY, TARGET))
    assert hit.target_id in "".join(lines("text")) and hit.target_id in repr(hit)
    values["pair"] = [line.split() for line in lines("pair") if line.strip() and line[0] != "#"]
    values["fasta"] = [line for line in lines("fasta") if not line.startswith(">")]
    values["tsv"] = next(csv.DictReader(lines("tsv"), delimiter="\t"))
    values["jsonl"] = json.loads(lines("jsonl")[0])
    values["blast6"] = columns("blast6", 0, 1, *range(3, 10))
    if not (hit.query_frame or hit.target_frame):
        values["paf"] = columns("paf", *range(11))
        if hit.evalue is not None and hit.evalue < 1e-20:  # so that chance plays no part
            values["mapping quality"] = columns("paf", 11)
    if hit.aligner.matrix is None:  # SAM holds only nucleotides
        values["sam"] = columns("sam", 0, 2, 3, 5, 9, 10)
    return values


def use_table(table):
    arrays = "scores layers pointers layer_pointers optimal_moves"
    return fields(table, f"score {arrays}") | {"text": [table.text(), table.text("deletion")]}


def use_significance(significance):
    names = "score z_score p_value empirical_p_value location scale shuffled_scores"
    return fields(significance, names)


def use_statistics(statistics):
    return fields(statistics, "lambda_ k source span variance covariance step") | {
        "bit_scores": statistics.bit_scores([41, 100]),
        "rates": statistics.rates([41, 100], 375, [400, 90]),
    }


def use_error(error):
    bases = [base.__name__ for base in type(error).__mro__ if base.__module__ == "builtins"]
    return {"message": str(error), "caught_as": dict.fromkeys(bases, True)}


def use_parasail_result(result):
    layers = "score", "matches", "similar", "length"
    names = [*layers, "end_query", "end_ref", "len_query", "len_ref", "saturated", "query", "ref"]
    names += [f"{layer}_{part}" for layer in layers for part in ("table", "row", "col")]
    values = {name: getattr(result, name) for name in names if hasattr(result, name)}
    if hasattr(result, "cigar"):
        values["marked"] = result.get_traceback("!", "+", "x")
        values |= {name: use(getattr(result, name)) for name in ("cigar", "traceback", "matrix")}
    return values


def use_parasail_matrix(matrix):
    score = parasail.sw_striped_16(QUERY, TARGET, 3, 1, matrix).score
    return fields(matrix, "name size min max matrix") | {"score": score}


def use_parasail_profile(profile):
    score = parasail.sw_striped_profile_16(profile, TARGET, 3, 1).score
    return fields(profile, "s1 s1Len") | {"score": score}


def use_parasail_sequences(sequences):
    values = fields(sequences, "characters shortest longest mean stddev")
    return values | {"members": [use(each) for each in sequences]}


def use_biopython_aligner(aligner):
    first = aligner.align(TARGET, QUERY)[0]
    return [aligner.mode, aligner.score(TARGET, QUERY), first.coordinates]


def use_biopython_alignments(alignments):
    following = next(alignments).coordinates
    every = [each.coordinates for each in alignments]
    return [alignments.score, bool(alignments), following, len(alignments), every]


USES = {
    pa.Aligner: use_aligner,
    pa.Alignment: use_alignment,
    pa.Alignments: use_alignments,
    pa.Database: use_database,
    pa.Hit: use_hit,
    pa.Matrix: use_matrix,
    pa.PSSM: use_pssm,
    pa.LogGap | pa.TwoPieceGap: use_gap_cost,
    pa.Record: use_record,
    pa.SequenceFile: repr,
    pa.Table: use_table,
    pa.Significance: use_significance,
    Block: lambda block: fields(block, "ids letters offsets qualities"),
    Statistics: use_statistics,
    Exception: use_error,
    parasail.Result: use_parasail_result,
    parasail.Matrix: use_parasail_matrix,
    parasail.Profile: use_parasail_profile,
    parasail.Sequences: use_parasail_sequences,
    parasail.Sequence: lambda sequence: fields(sequence, "name comment seq qual"),
    parasail.Cigar: lambda cigar: fields(cigar, "decode seq len beg_query beg_ref"),
    parasail.Traceback: lambda rows: fields(rows, "query comp ref"),
    parasail.SSWResult: lambda result: fields(
        result, "score1 cigar cigarLen read_begin1 read_end1 ref_begin1 ref_end1"
    ),
    type(parasail.sw): lambda function: use(function(QUERY, TARGET, 3, 1, parasail.nuc44).cigar),
    PairwiseAligner: use_biopython_aligner,
    Bio.Align.PairwiseAlignments: use_biopython_alignments,
    pairwise2.Alignment: lambda found: [found._asdict(), pairwise2.format_alignment(*found)],
    pairwise2.identity_match | pairwise2.dictionary_match: lambda match: [
        match("A", "A"),
        match("A", "C"),
    ],
    pairwise2.affine_penalty: lambda penalty: [penalty(0, 1), penalty(0, 4)],
    type(pairwise2.align.globalms): lambda function: function("GAAT", "GAT", 2, -1, -2, -1),
}
