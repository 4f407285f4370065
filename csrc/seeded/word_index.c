#include <stdlib.h>
#include <string.h>

#include "seeded/word_index.h"

#define MAX_SLOT_BITS 22

typedef struct {
    pa_seed_index *seeds;
    uint8_t code_of_digit[PA_SENTINEL];
    int32_t best_against[PA_SENTINEL]; /* by code */
    int32_t position;
} indexer;

static void add_word(const indexer *index, uint64_t word) {
    const pa_seed_index *seeds = index->seeds;
    pa_word_table_add(&seeds->table, word, (uint32_t)(seeds->code_count - index->position));
}

/* Adds the neighbourhood of a query word: every word that scores at least the threshold against it,
 * and the word itself in any case. `slack` is how much the `left` remaining letters may still lose
 * against their best scores. */
static void add_neighbours(indexer *index, const uint8_t *codes, int left, uint64_t word,
                           int64_t slack, bool is_own) {
    const pa_seed_index *seeds = index->seeds;
    if (!left) {
        add_word(index, word);
        return;
    }
    for (int digit = 0; digit < seeds->seeding.seed_letter_count; digit++) {
        const uint8_t code = index->code_of_digit[digit];
        const int64_t after = slack - (index->best_against[*codes] - seeds->scores[*codes][code]);
        if (after >= 0 || (is_own && code == *codes))
            add_neighbours(index, codes + 1, left - 1, word << seeds->digit_bits | (uint64_t)digit,
                           after, is_own && code == *codes);
    }
}

static void add_words(indexer *index, pa_collection queries, const uint8_t *may_seed) {
    const pa_seed_index *seeds = index->seeds;
    const int size = seeds->seeding.word_size;
    for (size_t query = 0; query < seeds->query_count; query++) {
        const pa_seeded_query *indexed = &seeds->queries[query];
        for (int32_t start = 0; start + size <= indexed->length; start++) {
            const uint8_t *codes = seeds->codes + indexed->start + start;
            uint64_t word = 0;
            int64_t best = 0;
            bool usable = may_seed[queries.starts[query] + start];
            for (int k = 0; usable && k < size; k++) {
                usable = seeds->digit_of[codes[k]] != PA_NO_SEED;
                word = word << seeds->digit_bits | seeds->digit_of[codes[k]];
                best += index->best_against[codes[k]];
            }
            index->position = indexed->start + start + size - 1;
            if (usable && seeds->seeding.neighbours)
                add_neighbours(index, codes, size, 0, best - seeds->seeding.threshold, true);
            else if (usable)
                add_word(index, word);
        }
    }
}

static bool build_index(pa_seed_index *seeds, const uint8_t *letters, pa_collection queries,
                        const uint8_t *may_seed) {
    indexer index = {.seeds = seeds};
    memset(seeds->digit_of, PA_NO_SEED, sizeof seeds->digit_of);
    for (int digit = 0; digit < seeds->seeding.seed_letter_count; digit++) {
        const uint8_t code = index.code_of_digit[digit] = seeds->scheme.code_of[letters[digit]];
        seeds->digit_of[code] = (uint8_t)digit;
        for (int other = 0; other < PA_SENTINEL; other++)
            index.best_against[other] =
                PA_MAX(index.best_against[other], seeds->scores[other][code]);
    }
    while (1 << seeds->digit_bits < seeds->seeding.seed_letter_count)
        seeds->digit_bits++;
    const int word_bits = seeds->digit_bits * seeds->seeding.word_size;
    int slot_bits = PA_MIN(word_bits, 16);
    while (slot_bits < PA_MIN(word_bits, MAX_SLOT_BITS) &&
           (seeds->seeding.neighbours || 1 << slot_bits < seeds->code_count))
        slot_bits++;
    if (!pa_word_table_init(&seeds->table, slot_bits, slot_bits < word_bits))
        return false;
    add_words(&index, queries, may_seed);
    if (!pa_word_table_place(&seeds->table, seeds->table.is_hashed))
        return false;
    add_words(&index, queries, may_seed);
    return true;
}

static int64_t rounded_up(const pa_scheme *scheme, int64_t score) {
    return score / scheme->unit + (score % scheme->unit > 0);
}

static bool concatenate_queries(pa_seed_index *seeds, pa_collection queries,
                                const pa_seed_limits *limits) {
    /* Queries are separated by so many sentinels that a FASTA diagonal's score decays to 0 before
     * the next query. */
    const int32_t separator = PA_STRIDE + PA_MAX_WORD_GAINS * seeds->seeding.word_gain;
    size_t total = PA_STRIDE;
    for (size_t query = 0; query < queries.count; query++)
        total += pa_sequence_at(queries, query).length + (size_t)separator;
    if (total > PA_MAX_LENGTH)
        return false;
    seeds->query_count = queries.count;
    seeds->code_count = (int32_t)total;
    seeds->queries = pa_allocate(queries.count * sizeof *seeds->queries + 1);
    seeds->codes = pa_allocate(total);
    seeds->query_of = pa_allocate(total * sizeof *seeds->query_of);
    seeds->step_rows = pa_allocate(total * sizeof *seeds->step_rows);
    if (!seeds->queries || !seeds->codes || !seeds->query_of || !seeds->step_rows)
        return false;
    memset(seeds->codes, PA_SENTINEL, total);
    int32_t position = PA_STRIDE;
    for (size_t query = 0; query < queries.count; query++, position += separator) {
        const pa_sequence letters = pa_sequence_at(queries, query);
        const pa_scheme *scheme = &seeds->scheme;
        const pa_cutoff cutoff = limits[query].cutoff;
        const pa_seed_limits own = {
            rounded_up(scheme, limits[query].trigger),
            {rounded_up(scheme, cutoff.any_target), rounded_up(scheme, cutoff.long_target)}};
        seeds->queries[query] = (pa_seeded_query){position, (int32_t)letters.length, own};
        if (!seeds->seeding.fasta)
            seeds->min_hsp_score = PA_MIN(seeds->min_hsp_score, own.trigger);
        pa_encode_bytes(scheme, letters, seeds->codes + position);
        for (size_t k = 0; k < letters.length; k++)
            seeds->query_of[position++] = (int32_t)query;
    }
    for (size_t k = 0; k < total; k++)
        seeds->step_rows[k] = (uint16_t)(seeds->codes[k] * (PA_SENTINEL + 1));
    return true;
}

pa_seed_index *pa_seed_index_new(const pa_scheme *scheme, const pa_seeding *seeding,
                                 pa_collection queries, const uint8_t *may_seed,
                                 const pa_seed_limits *limits) {
    pa_seed_index *seeds = pa_allocate(sizeof *seeds);
    if (!seeds)
        return NULL;
    *seeds = (pa_seed_index){.scheme = *scheme, .seeding = *seeding};
    if (scheme->has_one_max_port) { /* those cores may slow their clock for the widest vectors */
        seeds->scheme.kernels = scheme->kernels->narrower;
        seeds->scheme.has_one_max_port = false;
    }
    pa_seeding *own = &seeds->seeding;
    int64_t *const drops[] = {&own->ungapped_drop, &own->gapped_drop};
    int64_t *const levels[] = {&own->threshold, &own->strong_score, &own->min_hsp_score,
                               &own->join_cost};
    for (size_t k = 0; k < sizeof drops / sizeof *drops; k++)
        *drops[k] /= scheme->unit;
    for (size_t k = 0; k < sizeof levels / sizeof *levels; k++)
        *levels[k] = rounded_up(scheme, *levels[k]);
    own->seed_letters = NULL;
    seeds->min_hsp_score = own->fasta ? own->min_hsp_score : INT64_MAX;
    seeds->xdrop_scheme = seeds->scheme;
    seeds->xdrop_scheme.has_xdrop = true;
    seeds->xdrop_scheme.xdrop.whole = own->gapped_drop;
    for (int query = 0; query <= PA_SENTINEL; query++) {
        for (int target = 0; target <= PA_SENTINEL; target++) {
            const bool is_pair = query < scheme->letters && target < scheme->letters;
            const int64_t score =
                is_pair ? pa_substitution(scheme, query, target).whole : INT32_MIN / 2;
            seeds->scores[query][target] = (int32_t)score;
            seeds->steps[query * (PA_SENTINEL + 1) + target] = score * PA_STEP_SCALE - 1;
        }
    }
    if (concatenate_queries(seeds, queries, limits) &&
        build_index(seeds, seeding->seed_letters, queries, may_seed))
        return seeds;
    pa_seed_index_free(seeds);
    return NULL;
}

void pa_seed_index_free(pa_seed_index *seeds) {
    if (!seeds)
        return;
    free(seeds->queries);
    free(seeds->codes);
    free(seeds->query_of);
    free(seeds->step_rows);
    pa_word_table_free(&seeds->table);
    free(seeds);
}
