#include "path.h"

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

PA_INLINE void add_column(cigar_writer *writer, char operation) {
    if (operation != writer->operation) {
        if (writer->length)
            writer->text = write_run(writer->text, writer->length, writer->operation);
        writer->operation = operation;
        writer->length = 0;
    }
    writer->length++;
}

void pa_path_describe(const pa_path *path, const pa_pair *shared, char *cigar,
                      pa_alignment *alignment) {
    const pa_pair pair = *shared; /* a copy that writing text cannot alias */
    const pa_scheme *scheme = pair.scheme;
    const uint8_t *moves = path->moves;
    cigar_writer writer = {cigar, 0, 0};
    int32_t i = path->at.i, j = path->at.j;
    int64_t positives = 0;
    for (int64_t k = path->length; k-- > 0;) {
        if (moves[k] == PA_PAIR) {
            const uint32_t query = pa_query_code(&pair, ++i), target = pa_target_code(&pair, ++j);
            /* A float64 above zero is above zero as an int64 too. */
            positives += pa_substitution(scheme, query, target).whole > 0;
            const bool same = query == target && !scheme->matches_nothing[(uint8_t)query];
            add_column(&writer, same ? '=' : 'X');
        } else {
            i += moves[k] == PA_INSERTION;
            j += moves[k] == PA_DELETION;
            add_column(&writer, moves[k] == PA_INSERTION ? 'I' : 'D');
        }
    }
    add_column(&writer, 0);
    alignment->query_start = path->at.i;
    alignment->target_start = path->at.j;
    alignment->query_end = path->end.i;
    alignment->target_end = path->end.j;
    alignment->positives = positives;
    alignment->cigar = cigar;
    alignment->cigar_length = (size_t)(writer.text - cigar);
}
