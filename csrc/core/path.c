#include "core/path.h"

pa_status pa_path_begin(pa_path *path, pa_workspace *workspace, pa_cell end) {
    *path = (pa_path){.end = end, .at = end, .latest = PA_PAIR};
    path->moves = pa_reserve(workspace, PA_MOVES, (size_t)end.i + end.j);
    return path->moves ? PA_OK : PA_NO_MEMORY;
}

void pa_path_leave_edge(pa_path *path, unsigned ends) {
    while (path->at.i && !pa_query_start_is_free(ends))
        pa_path_step(path, PA_INSERTION);
    while (path->at.j && !pa_target_start_is_free(ends))
        pa_path_step(path, PA_DELETION);
}

static char *write_run(char *text, uint32_t length, char operation) {
    int digits = 1;
    for (uint32_t rest = length; rest >= 10; rest /= 10)
        digits++;
    for (int place = digits; place-- > 0; length /= 10)
        text[place] = (char)('0' + length % 10);
    text[digits] = operation;
    return text + digits + 1;
}

typedef struct {
    char *text;
    char operation;
    uint32_t length;
} cigar_writer;

PA_INLINE void add_columns(cigar_writer *writer, char operation, uint32_t count) {
    if (operation != writer->operation) {
        if (writer->length)
            writer->text = write_run(writer->text, writer->length, writer->operation);
        writer->operation = operation;
        writer->length = 0;
    }
    writer->length += count;
}

/* Counts the coming moves that pair two equal letters, eight at a time where it can. */
PA_INLINE int32_t count_identical(const uint8_t *query, const uint8_t *target, const uint8_t *moves,
                                  int64_t moves_left) {
    static const uint8_t eight_pairs[8] = {PA_PAIR};
    int32_t count = 0;
    while (moves_left - count >= 8 && !memcmp(moves + moves_left - count - 8, eight_pairs, 8) &&
           !memcmp(query + count, target + count, 8))
        count += 8;
    while (count < moves_left && moves[moves_left - count - 1] == PA_PAIR &&
           query[count] == target[count])
        count++;
    return count;
}

PA_INLINE bool is_match(const pa_scheme *scheme, uint32_t query, uint32_t target) {
    const uint8_t bases = scheme->base_sets[(uint8_t)target];
    if (bases)
        return (scheme->base_sets[(uint8_t)query] & bases) == bases;
    return query == target && !scheme->matches_nothing[(uint8_t)query];
}

void pa_path_describe(const pa_path *path, const pa_pair *shared, pa_value score, char *cigar,
                      pa_alignment *alignment) {
    const pa_pair pair = *shared; /* a local copy stays in registers while text is written */
    const pa_scheme *scheme = pair.scheme;
    const uint8_t *moves = path->moves;
    /* Reading `whole` works for real scores too: a float64 above 0 is above 0 as an int64. */
    const bool skips_matches =
        pair.query && pa_is_match_mismatch(&pair) && scheme->match.whole >= 0;
    cigar_writer writer = {cigar, 0, 0};
    int32_t i = path->at.i, j = path->at.j;
    int64_t positives = 0;
    for (int64_t left = path->length; left;) {
        const pa_move move = (pa_move)moves[--left];
        if (move != PA_PAIR) {
            i += move == PA_INSERTION;
            j += move == PA_DELETION;
            add_columns(&writer, move == PA_INSERTION ? 'I' : 'D', 1);
            continue;
        }
        const uint32_t query = pa_query_code(&pair, ++i), target = pa_target_code(&pair, ++j);
        const bool same = is_match(scheme, query, target);
        int32_t more = 0;
        if (skips_matches && same && writer.operation != '=')
            more = count_identical(pair.query + i, pair.target + j, moves, left);
        positives += pa_pair_score(&pair, i, j).whole > 0 ? 1 + more : 0;
        add_columns(&writer, same ? '=' : 'X', 1 + (uint32_t)more);
        i += more;
        j += more;
        left -= more;
    }
    add_columns(&writer, 0, 0);
    *alignment = (pa_alignment){pa_to_caller_units(scheme, score),
                                path->at.i,
                                path->end.i,
                                path->at.j,
                                path->end.j,
                                positives,
                                cigar,
                                (size_t)(writer.text - cigar)};
}

pa_status pa_path_finish(const pa_path *path, const pa_pair *pair, pa_value score,
                         pa_workspace *workspace, pa_alignment *alignment) {
    char *cigar = pa_reserve(workspace, PA_CIGAR, 2 * (size_t)path->length);
    if (!cigar)
        return PA_NO_MEMORY;
    pa_path_describe(path, pair, score, cigar, alignment);
    return PA_OK;
}
