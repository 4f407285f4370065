#include "core/scorer.h"

#include <string.h>

static void score_by_equality(pa_scorer *scorer) {
    scorer->kind = PA_BY_EQUALITY;
    for (int code = 0; code < 256; code++)
        scorer->query_key[code] = scorer->target_key[code] = (uint8_t)code;
}

void pa_scorer_init(pa_scorer *scorer, const pa_scheme *scheme, const bool in_query[256],
                    const bool in_target[256]) {
    memset(scorer, 0, sizeof *scorer);
    const size_t others = (size_t)(scheme->letters - scheme->simple_codes);
    /* The lanes' padding scores as a mismatch. */
    if (!scheme->letters ||
        (scheme->mismatch.whole <= 0 && !memchr(in_target + scheme->simple_codes, true, others))) {
        score_by_equality(scorer);
        return;
    }
    uint8_t query_codes[256], target_codes[256];
    const int rows = pa_list_codes(in_query, scheme->letters, query_codes);
    const int columns = pa_list_codes(in_target, scheme->letters, target_codes);
    scorer->kind = PA_ONE_BY_ONE;
    if (rows * columns > PA_SHUFFLE_LETTERS || scheme->highest > INT8_MAX ||
        scheme->lowest < INT8_MIN)
        return;
    scorer->kind = PA_BY_SHUFFLE;
    for (int row = 0; row < rows; row++) {
        scorer->query_key[query_codes[row]] = (uint8_t)(row * columns);
        for (int column = 0; column < columns; column++) {
            scorer->target_key[target_codes[column]] = (uint8_t)column;
            scorer->table[row * columns + column] =
                (int8_t)pa_substitution(scheme, query_codes[row], target_codes[column]).whole;
        }
    }
}

void pa_scorer_for_pair(pa_scorer *scorer, const pa_pair *pair) {
    if (!pair->query || pair->scheme->positions) {
        scorer->kind = PA_ONE_BY_ONE;
        return;
    }
    if (pa_is_match_mismatch(pair)) {
        score_by_equality(scorer);
        return;
    }
    bool in_query[256] = {false}, in_target[256] = {false};
    pa_mark_codes(pair->query, pair->m, in_query);
    pa_mark_codes(pair->target, pair->n, in_target);
    pa_scorer_init(scorer, pair->scheme, in_query, in_target);
}
