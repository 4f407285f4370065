#include "seeded/spaced.h"

#include <stdlib.h>
#include <string.h>

#include "core/word_table.h"
#include "pair/kmers.h"

#define SCORED_LETTERS 96
#define PADDING 64      /* between sequences, so that no test of a hit reaches a neighbour */
#define OWNER_STEP 32   /* each sequence starts at a multiple of this */
#define QUERY_PADDING 31 /* the codes of the padding, which differ so that they never match */
#define TARGET_PADDING 32
#define NO_START 128 /* a flag beside a letter's class: no seed may start there */
#define LONGEST_PERIOD 64
#define LONGEST_MASKED_PERIOD 8
#define REPEAT_SLOT_BITS 10
#define BLOCK 2048     /* streamed letters that are looked up together, to hide the cache misses */
#define MAX_HITS 1024  /* that wait for the filters */
#define LOOK_AHEAD 16  /* how many seeds ahead to prefetch */
#define HITS_PER_STEP PA_SPARE_VALUES
#define MANY_HITS 32 /* of one seed; these probably belong to near-identical sequences */
#define REPORTED_BITS 12
#define CELLS_PER_HIT 64 /* the cost of a seed hit, in cells */

struct pa_spaced_text {
    bool are_queries;
    size_t length, count;
    uint8_t *codes, *classes;
    int32_t *owners; /* the sequence at each multiple of OWNER_STEP */
    struct {
        uint32_t start, length;
    } *sequences;
};

static size_t padded(size_t length) {
    return (length + PADDING + OWNER_STEP - 1) / OWNER_STEP * OWNER_STEP;
}

/* Sets the classes of one sequence, flags the places where no seed may start, and masks low
 * complexity. Returns the number of letters that are not masked. */
static size_t classify(const pa_spaced_seeding *seeding, pa_spaced_text *text, size_t start,
                       size_t end, uint64_t *last_seen) {
    const size_t length = (size_t)seeding->repeat_length;
    const size_t span = 48 / (size_t)seeding->class_bits; /* of a usual shape */
    const uint32_t mask = UINT32_MAX >> (32 - 4 * length);
    size_t unmasked = end - start, masked_end = start, run = 0;
    uint32_t word = 0;
    for (size_t at = start; at < end; at++) {
        const uint8_t class = seeding->class_of[text->codes[at]];
        text->classes[at] = class == PA_NO_CLASS ? class | NO_START : class;
        word = (word << 4 | (class & 15)) & mask;
        if (at + 1 < start + length)
            continue;
        /* Each entry has a word in its high half, and where that ended in its low half. */
        uint64_t *seen = &last_seen[pa_kmer_slot(word, REPEAT_SLOT_BITS)];
        const uint64_t now = (uint64_t)word << 32 | at, period = now - *seen;
        *seen = now;
        text->classes[at + 1 - length] |= period <= LONGEST_PERIOD ? NO_START : 0;
        run = period <= LONGEST_MASKED_PERIOD ? run + 1 : 0;
        if (run < length)
            continue;
        const size_t first = PA_MAX(at + 2 - run - length - period, masked_end);
        /* A seed that reached into the stretch would be no hit, but many would share its word. */
        for (size_t before = first - span; first > masked_end && before < first; before++)
            text->classes[before] |= NO_START;
        masked_end = at + 1;
        memset(text->classes + first, PA_NO_CLASS | NO_START, masked_end - first);
        unmasked -= masked_end - first;
    }
    return unmasked;
}

pa_spaced_text *pa_spaced_text_new(const pa_scheme *scheme, const pa_spaced_seeding *seeding,
                                   pa_collection sequences, bool are_queries, int64_t *unmasked) {
    uint64_t length = 2 * PADDING;
    for (size_t index = 0; index < sequences.count; index++)
        length += padded(pa_sequence_at(sequences, index).length);
    const size_t tables = (sequences.count * 2 + length / OWNER_STEP) * sizeof(int32_t);
    pa_spaced_text *text =
        length < UINT32_MAX ? pa_allocate(sizeof *text + tables + 2 * length) : NULL;
    if (!text)
        return NULL;
    *text = (pa_spaced_text){are_queries, length, sequences.count, .sequences = (void *)(text + 1)};
    text->owners = (int32_t *)(text->sequences + sequences.count);
    text->codes = (uint8_t *)(text + 1) + tables;
    text->classes = text->codes + length;
    memset(text->codes, are_queries ? QUERY_PADDING : TARGET_PADDING, length);
    memset(text->classes, PA_NO_CLASS | NO_START, length);
    uint64_t last_seen[1 << REPEAT_SLOT_BITS] = {0};
    size_t start = PADDING;
    for (size_t index = 0; index < sequences.count; index++) {
        const pa_sequence letters = pa_sequence_at(sequences, index);
        text->sequences[index].start = (uint32_t)start;
        text->sequences[index].length = (uint32_t)letters.length;
        pa_encode_bytes(scheme, letters, text->codes + start);
        const size_t end = start + letters.length;
        unmasked[index] = (int64_t)classify(seeding, text, start, end, last_seen);
        for (size_t at = start; at < end; at += OWNER_STEP)
            text->owners[at / OWNER_STEP] = (int32_t)index;
        start += padded(letters.length);
    }
    return text;
}

void pa_spaced_text_free(pa_spaced_text *text) { free(text); }

size_t pa_spaced_text_length(const pa_spaced_text *text) { return text->length; }

/* The search with one shape. */
typedef struct {
    const pa_scheme *scheme;
    const pa_spaced_seeding *seeding;
    const pa_spaced_text *indexed, *streamed;
    uint32_t shape;
    int span;
    uint64_t word_mask; /* the bits of the letters that count, in a window of packed classes */
    pa_word_table table;
    int32_t scores[TARGET_PADDING][TARGET_PADDING + 1]; /* by query code and target code */
    pa_seed_hit hits[MAX_HITS + HITS_PER_STEP];
    /* The latest results, by their hashes. Similar sequences have many hits, and one is enough. */
    pa_seeded_diagonal reported[1 << REPORTED_BITS];
    /* By indexed sequence: 1 + the latest streamed one that it was reported with as a whole. */
    int32_t *partners;
    pa_seeded_diagonals *found;
} spaced_search;

/* A window holds the classes of 64 / bits letters, with its first letter in the lowest bits. This
 * moves it on by one, so that it starts at `at`. */
PA_INLINE uint64_t roll(int bits, uint64_t window, const uint8_t *classes, size_t at) {
    return window >> bits | (uint64_t)classes[at + 64 / bits - 1] << (64 - bits);
}

PA_INLINE uint64_t window_before(int bits, const uint8_t *classes, size_t start) {
    uint64_t window = 0;
    for (size_t at = start - 64 / bits; at < start; at++)
        window = roll(bits, window, classes, at);
    return window;
}

/* Writes the words of the BLOCK seeds from `start`, or of those before `end`. Returns their
 * number. */
PA_INLINE size_t words_from(int bits, const spaced_search *search, const uint8_t *classes,
                            size_t start, size_t end, uint64_t *words) {
    const size_t count = PA_MIN(end - start, BLOCK);
    const uint64_t word_mask = search->word_mask;
    uint64_t window = window_before(bits, classes, start);
    for (size_t k = 0; k < count; k++) {
        window = roll(bits, window, classes, start + k);
        words[k] = window & word_mask;
    }
    return count;
}

PA_INLINE void add_seeds(int bits, const spaced_search *search, size_t start, size_t end) {
    const pa_word_table table = search->table;
    const uint8_t *classes = search->indexed->classes;
    for (uint64_t words[BLOCK]; start < end; start += BLOCK) {
        const size_t count = words_from(bits, search, classes, start, end, words);
        for (size_t k = 0; k < count; k++) {
            const size_t ahead = pa_hash_of(&table, words[PA_MIN(k + LOOK_AHEAD, count - 1)]);
            pa_prefetch(&table.slots[ahead >> PA_PRESENCE_BITS]);
            if (table.presence)
                pa_prefetch(&table.presence[ahead / 64]);
            if (!(classes[start + k] & NO_START))
                pa_word_table_add(&table, words[k], (uint32_t)(start + k));
        }
    }
}

/* Whether a hit is a true one. The table also gives those of other words with the same slot. */
static bool has_equal_seeds(const spaced_search *search, pa_seed_hit hit) {
    for (int k = 0; k < search->span; k++) {
        const uint8_t one = search->indexed->classes[hit.indexed + k] & ~NO_START;
        const uint8_t other = search->streamed->classes[hit.streamed + k] & ~NO_START;
        if (search->shape >> k & 1 && (one != other || one == PA_NO_CLASS))
            return false;
    }
    return true;
}

static int64_t best_ungapped_score(const spaced_search *search, const uint8_t *query,
                                   const uint8_t *target) {
    /* The best stretch is the largest rise of the running sum. */
    int32_t sum = 0, lowest = 0, best = 0;
    for (int k = 0; k < SCORED_LETTERS; k++) {
        sum += search->scores[query[k]][target[k]];
        lowest = PA_MIN(lowest, sum);
        best = PA_MAX(best, sum - lowest);
    }
    return best * search->scheme->unit;
}

PA_INLINE int32_t owner_of(const pa_spaced_text *text, uint32_t position) {
    return text->owners[position / OWNER_STEP];
}

/* Takes a hit that has enough identical letters through the other tests. */
static pa_status report_if_good(spaced_search *search, pa_seed_hit hit) {
    const bool in_query = search->indexed->are_queries;
    const pa_spaced_text *queries = in_query ? search->indexed : search->streamed;
    const pa_spaced_text *targets = in_query ? search->streamed : search->indexed;
    const uint32_t i = in_query ? hit.indexed : hit.streamed;
    const uint32_t j = in_query ? hit.streamed : hit.indexed;
    pa_seeded_diagonal result = {owner_of(queries, i), owner_of(targets, j), 0};
    const bool is_whole =
        PA_MAX(queries->sequences[result.query].length, targets->sequences[result.target].length) <=
        search->seeding->longest_whole;
    if (!is_whole)
        result.diagonal = ((int32_t)(j - targets->sequences[result.target].start) -
                           (int32_t)(i - queries->sequences[result.query].start)) &
                          -PA_DIAGONAL_STEP;
    const uint64_t key = ((uint64_t)result.query << 32 | (uint32_t)result.target) +
                         ((uint64_t)(uint32_t)result.diagonal << 12);
    pa_seeded_diagonal *latest = &search->reported[pa_kmer_slot(key, REPORTED_BITS)];
    const size_t back = (size_t)(SCORED_LETTERS - search->span) / 2;
    if (!memcmp(latest, &result, sizeof result) ||
        best_ungapped_score(search, queries->codes + i - back, targets->codes + j - back) <
            search->seeding->min_ungapped_score ||
        !has_equal_seeds(search, hit))
        return PA_OK;
    pa_seeded_diagonals *found = search->found;
    pa_seeded_diagonal *items =
        pa_grow_if_full(found->items, sizeof *items, found->count, &found->capacity);
    if (!items)
        return PA_NO_MEMORY;
    found->items = items;
    items[found->count++] = *latest = result;
    if (is_whole)
        search->partners[in_query ? result.query : result.target] =
            1 + (in_query ? result.target : result.query);
    return PA_OK;
}

/* The scalar twin of the kernel `similar_seeds`. */
static size_t similar_seeds(const uint8_t *indexed, const uint8_t *streamed, pa_seed_hit *hits,
                            size_t count, int min_identities) {
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        int identities = 0;
        for (size_t at = 0; at < PA_COMPARED_LETTERS; at++)
            identities += indexed[hits[k].indexed + at] == streamed[hits[k].streamed + at];
        if (identities >= min_identities)
            hits[kept++] = hits[k];
    }
    return kept;
}

/* Takes the waiting hits through all the tests. */
PA_NOINLINE pa_status filter_hits(spaced_search *search, pa_workspace *workspace, size_t count) {
    const pa_kernels *kernels = search->scheme->kernels;
    const size_t back = (size_t)(PA_COMPARED_LETTERS - search->span) / 2;
    const size_t kept = (kernels ? kernels->similar_seeds : similar_seeds)(
        search->indexed->codes - back, search->streamed->codes - back, search->hits, count,
        search->seeding->min_identities);
    for (size_t k = 0; k < kept; k++)
        PA_TRY(report_if_good(search, search->hits[k]));
    return pa_tick(workspace, CELLS_PER_HIT * (int64_t)count, 0, 1);
}

/* A seed of the streamed side, and its entries in the table. */
typedef struct {
    uint32_t position, first, end;
} lookup;

/* Adds those hits of a seed whose pairs are not yet reported, until enough hits wait. */
PA_NOINLINE size_t add_new_hits(spaced_search *search, lookup *seed, size_t waiting) {
    const int32_t partner = 1 + owner_of(search->streamed, seed->position);
    const uint32_t *const values = search->table.values;
    uint32_t entry = seed->first;
    for (; entry < seed->end && waiting < MAX_HITS; entry++)
        if (search->partners[owner_of(search->indexed, values[entry])] != partner)
            search->hits[waiting++] = (pa_seed_hit){values[entry], seed->position};
    seed->first = entry;
    return waiting;
}

/* Lists the seeds of a block that may be in the table, and returns their number.
 *
 * No store here has an address that depends on a load from the table. Some processors would make
 * every later load wait for that address, and the cache misses would no longer overlap. */
PA_INLINE size_t look_up(int bits, const spaced_search *search, size_t start, size_t end,
                         lookup *seeds) {
    const pa_word_table table = search->table;
    const uint8_t *const classes = search->streamed->classes;
    uint64_t words[BLOCK], present[BLOCK / 64];
    const size_t length = words_from(bits, search, classes, start, end, words);
    for (size_t first = 0; first < length; first += 64) {
        uint64_t flags = 0;
        for (size_t k = PA_MIN(first + 64, length); k-- > first;) {
            const size_t hash = pa_hash_of(&table, words[k]);
            flags = 2 * flags + (table.presence[hash / 64] >> hash % 64 & 1);
        }
        present[first / 64] = flags;
    }
    size_t count = 0;
    for (size_t first = 0; first < length; first += 64)
        for (uint64_t flags = present[first / 64]; flags; flags &= flags - 1) {
            const size_t k = first + (size_t)pa_trailing_zeros(flags);
            seeds[count].position = (uint32_t)(start + k);
            seeds[count].first = (uint32_t)pa_slot_of(&table, true, words[k]);
            pa_prefetch(&table.slots[seeds[count].first]);
            count += !(classes[start + k] & NO_START);
        }
    for (size_t k = 0; k < count; k++) {
        const uint32_t *slot = &table.slots[seeds[k].first];
        seeds[k] = (lookup){seeds[k].position, slot[0], slot[1]};
        pa_prefetch(&table.values[slot[0]]);
    }
    return count;
}

PA_INLINE pa_status search_shape(int bits, spaced_search *search, pa_workspace *workspace,
                                 size_t start, size_t end) {
    if (!pa_word_table_init(&search->table, pa_bits_for(end - start), true))
        return PA_NO_MEMORY;
    add_seeds(bits, search, start, end);
    if (!pa_word_table_place(&search->table, false))
        return PA_NO_MEMORY;
    add_seeds(bits, search, start, end);
    const uint32_t *const values = search->table.values;
    const size_t last = search->streamed->length - PADDING;
    size_t waiting = 0;
    for (size_t from = PADDING; from < last; from += BLOCK) {
        lookup seeds[BLOCK + 1];
        const size_t count = look_up(bits, search, from, last, seeds);
        for (lookup *seed = seeds; seed < seeds + count; seed++) {
            while (seed->end - seed->first >= MANY_HITS) {
                if ((waiting = add_new_hits(search, seed, waiting)) < MAX_HITS)
                    break;
                PA_TRY(filter_hits(search, workspace, waiting));
                waiting = 0;
            }
            for (uint32_t entry = seed->first; entry < seed->end; entry += HITS_PER_STEP) {
                /* Most seeds have few hits. Always copying several spares a branch for each. */
                for (size_t k = 0; k < HITS_PER_STEP; k++)
                    search->hits[waiting + k] = (pa_seed_hit){values[entry + k], seed->position};
                waiting += PA_MIN(seed->end - entry, HITS_PER_STEP);
                if (waiting >= MAX_HITS) {
                    PA_TRY(filter_hits(search, workspace, waiting));
                    waiting = 0;
                }
            }
        }
        PA_TRY(pa_tick(workspace, CELLS_PER_HIT * BLOCK, 0, 1));
    }
    return filter_hits(search, workspace, waiting);
}

pa_status pa_spaced_search(const pa_scheme *scheme, const pa_spaced_seeding *seeding,
                           pa_workspace *workspace, const pa_spaced_text *indexed, size_t start,
                           size_t end, const pa_spaced_text *streamed, uint32_t shape,
                           pa_seeded_diagonals *found) {
    start = PA_MAX(start, PADDING);
    end = PA_MIN(end, indexed->length - PADDING);
    if (start >= end)
        return PA_OK;
    spaced_search *search =
        pa_allocate_zeroed(1, sizeof *search + indexed->count * sizeof *search->partners);
    if (!search)
        return PA_NO_MEMORY;
    search->scheme = scheme;
    search->seeding = seeding;
    search->indexed = indexed;
    search->streamed = streamed;
    search->shape = shape;
    search->found = found;
    search->partners = (int32_t *)(search + 1);
    memset(search->reported, -1, sizeof search->reported);
    const int bits = seeding->class_bits;
    for (; search->span < 32 && shape >> search->span; search->span++)
        if (shape >> search->span & 1)
            search->word_mask |= (((uint64_t)1 << bits) - 1) << bits * search->span;
    /* One pair with the padding outweighs any stretch, and 96 of them still fit 32 bits. */
    const int32_t with_padding = -(int32_t)(SCORED_LETTERS * scheme->magnitude);
    for (int query = 0; query < TARGET_PADDING; query++)
        for (int target = 0; target <= TARGET_PADDING; target++)
            search->scores[query][target] =
                query < scheme->letters && target < scheme->letters
                    ? (int32_t)pa_substitution(scheme, query, target).whole
                    : with_padding;
    const pa_status status = bits == 2 ? search_shape(2, search, workspace, start, end)
                                       : search_shape(4, search, workspace, start, end);
    pa_word_table_free(&search->table);
    free(search);
    return status;
}
