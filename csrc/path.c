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

pa_status pa_path_describe(const pa_path *path, const pa_pair *pair, pa_workspace *workspace,
                           pa_alignment *alignment) {
    /* A run never takes more than two characters a column. */
    char *const cigar = pa_reserve(workspace, PA_CIGAR, 2 * (size_t)path->length);
    if (!cigar)
        return PA_NO_MEMORY;
    const pa_pair letters = *pair; /* a copy that writing text cannot alias */
    const bool whole = pair->scheme->whole;
    char *text = cigar, running = 0;
    uint32_t run = 0;
    int32_t i = path->at.i, j = path->at.j;
    int64_t positives = 0;
    for (int64_t k = path->length; k-- > 0;) {
        const pa_move move = (pa_move)path->moves[k];
        i += move != PA_DELETION;
        j += move != PA_INSERTION;
        char operation = move == PA_INSERTION ? 'I' : 'D';
        if (move == PA_PAIR) {
            const pa_value score = pa_pair_score(&letters, i, j);
            positives += whole ? score.whole > 0 : score.real > 0;
            operation = pa_query_code(&letters, i) == pa_target_code(&letters, j) ? '=' : 'X';
        }
        if (operation != running && run) {
            text = write_run(text, run, running);
            run = 0;
        }
        running = operation;
        run++;
    }
    if (run)
        text = write_run(text, run, running);
    alignment->query_start = path->at.i;
    alignment->target_start = path->at.j;
    alignment->query_end = path->end.i;
    alignment->target_end = path->end.j;
    alignment->positives = positives;
    alignment->cigar = cigar;
    alignment->cigar_length = (size_t)(text - cigar);
    return PA_OK;
}
