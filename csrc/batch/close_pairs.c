#include "batch/close_pairs.h"

#include <stdlib.h>

#include "core/word_table.h"
#include "pair/few_edits.h"
#include "pair/kmers.h"

#define HASH_BASE 0x2545f4914f6cdd1du
#define CELLS_PER_LOOKUP 64

struct pa_piece_index {
    const pa_scheme *scheme;
    int32_t pieces; /* of each target */
    size_t count;
    size_t *starts; /* of each target in `codes`, and their end */
    uint8_t *codes;
    pa_word_table table; /* from a piece's key to its target */
};

/* A polynomial hash, so that those of a sequence's prefixes give that of any stretch. Unequal
 * pieces may share a key, which only costs a comparison. */
PA_INLINE uint64_t hash_on(uint64_t hash, uint8_t code) { return hash * HASH_BASE + code + 1; }

PA_INLINE uint64_t key_of(uint64_t hash, int32_t piece) {
    return (hash ^ hash >> 32) + (uint64_t)piece * 0x94d049bb133111ebu;
}

static uint64_t base_to_the(int32_t exponent) {
    uint64_t power = 1;
    for (uint64_t factor = HASH_BASE; exponent; exponent /= 2, factor *= factor)
        power *= exponent % 2 ? factor : 1;
    return power;
}

static void add_pieces(const pa_piece_index *index) {
    for (size_t target = 0; target < index->count; target++) {
        const uint8_t *codes = index->codes + index->starts[target];
        const size_t size = (index->starts[target + 1] - index->starts[target]) / index->pieces;
        for (int32_t piece = 0; piece < index->pieces; piece++) {
            uint64_t hash = 0;
            for (const uint8_t *end = codes + size; codes < end; codes++)
                hash = hash_on(hash, *codes);
            pa_word_table_add(&index->table, key_of(hash, piece), (uint32_t)target);
        }
    }
}

pa_piece_index *pa_piece_index_new(const pa_scheme *scheme, pa_collection targets,
                                   int32_t max_edits) {
    const uint64_t pieces = (uint64_t)targets.count * ((uint64_t)max_edits + 1);
    const size_t bytes = (targets.count + 1) * sizeof(size_t) + (size_t)pa_total_length(targets);
    pa_piece_index *index = pieces <= UINT32_MAX ? pa_allocate(sizeof *index + bytes) : NULL;
    if (!index)
        return NULL;
    *index = (pa_piece_index){scheme, max_edits + 1, targets.count, .starts = (void *)(index + 1)};
    index->codes = (uint8_t *)(index->starts + targets.count + 1);
    index->starts[0] = 0;
    for (size_t target = 0; target < targets.count; target++) {
        const pa_sequence letters = pa_sequence_at(targets, target);
        pa_encode_bytes(scheme, letters, index->codes + index->starts[target]);
        index->starts[target + 1] = index->starts[target] + letters.length;
    }
    if (pa_word_table_init(&index->table, pa_bits_for(pieces), true)) {
        add_pieces(index);
        if (pa_word_table_place(&index->table, true)) {
            add_pieces(index);
            return index;
        }
    }
    pa_piece_index_free(index);
    return NULL;
}

void pa_piece_index_free(pa_piece_index *index) {
    if (index)
        pa_word_table_free(&index->table);
    free(index);
}

/* The search for one query. */
typedef struct {
    const pa_piece_index *index;
    pa_workspace *workspace;
    pa_close_pairs *found;
    uint32_t *compared; /* by target: 1 + the latest query that it was compared with */
    size_t query;
    pa_close_request request;
    int64_t comparisons_left;
    pa_pair pair;
} close_search;

static pa_status add_pair(close_search *search, int64_t target, int64_t distance) {
    pa_close_pairs *found = search->found;
    pa_close_pair *items =
        pa_grow_if_full(found->items, sizeof *items, found->count, &found->capacity);
    if (!items)
        return PA_NO_MEMORY;
    found->items = items;
    items[found->count++] = (pa_close_pair){(int64_t)search->query, target, distance};
    return PA_OK;
}

/* Compares the query with the targets that have a piece with this key. */
static pa_status compare_with(close_search *search, uint64_t key) {
    const pa_piece_index *index = search->index;
    const uint32_t *slot = &index->table.slots[pa_slot_of(&index->table, true, key)];
    for (uint32_t entry = slot[0]; entry < slot[1] && search->comparisons_left >= 0; entry++) {
        const uint32_t target = index->table.values[entry];
        if (target < search->request.first_target) /* as are all the rest */
            break;
        if (index->table.words[entry] != key || search->compared[target] == search->query + 1)
            continue;
        search->compared[target] = (uint32_t)search->query + 1;
        search->comparisons_left--;
        search->pair.target = index->codes + index->starts[target];
        search->pair.n = (int32_t)(index->starts[target + 1] - index->starts[target]);
        int32_t distance;
        PA_TRY(pa_count_few_edits(&search->pair, search->workspace,
                                  (int32_t)search->request.max_edits, &distance));
        if (distance <= search->request.max_edits)
            PA_TRY(add_pair(search, target, distance));
    }
    return pa_tick(search->workspace, CELLS_PER_LOOKUP + slot[1] - slot[0], 0, 1);
}

static pa_status search_query(close_search *search, pa_sequence letters) {
    const int32_t m = (int32_t)letters.length, edits = (int32_t)search->request.max_edits;
    uint64_t *prefixes = pa_reserve(search->workspace, PA_CODES, ((size_t)m + 1) * 9);
    if (!prefixes)
        return PA_NO_MEMORY;
    uint8_t *codes = (uint8_t *)(prefixes + m + 1);
    pa_encode_bytes(search->index->scheme, letters, codes);
    search->pair = (pa_pair){.query = codes, .m = m};
    prefixes[0] = 0;
    for (int32_t i = 0; i < m; i++)
        prefixes[i + 1] = hash_on(prefixes[i], codes[i]);
    const int32_t pieces = search->index->pieces;
    for (int32_t size = PA_MAX(m - edits, 0) / pieces; size <= (m + edits) / pieces; size++) {
        const uint64_t power = base_to_the(size);
        for (int32_t piece = 0; piece <= edits; piece++) {
            const int32_t last = PA_MIN(piece * size + piece, m - size);
            for (int32_t at = PA_MAX(piece * size - piece, 0); at <= last; at++)
                PA_TRY(compare_with(search,
                                    key_of(prefixes[at + size] - prefixes[at] * power, piece)));
        }
    }
    return PA_OK;
}

pa_status pa_find_close_pairs(const pa_piece_index *index, pa_workspace *workspace,
                              pa_collection queries, const pa_close_request *requests,
                              size_t enough, size_t *next, pa_close_pairs *found) {
    const size_t bytes = index->count * sizeof(uint32_t);
    close_search search = {index, workspace, found,
                           .compared = pa_reserve(workspace, PA_BATCH, bytes)};
    if (!search.compared)
        return PA_NO_MEMORY;
    memset(search.compared, 0, bytes);
    for (; *next < queries.count && found->count < enough; ++*next) {
        search.query = *next;
        search.request = requests[*next];
        search.comparisons_left = search.request.max_compared;
        const size_t before = found->count;
        PA_TRY(search_query(&search, pa_sequence_at(queries, *next)));
        if (search.comparisons_left < 0) {
            found->count = before;
            PA_TRY(add_pair(&search, -1, 0));
        }
    }
    return PA_OK;
}
