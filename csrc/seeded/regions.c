/* The pass over the targets: from word hits to regions without gaps. */
#include <stdlib.h>
#include <string.h>

#include "seeded/segments.h"

/* An extension takes at most this many letters each way. A repeat has a long region on every
 * diagonal, so without a limit the time would be quadratic. */
#define LONGEST_EXTENSION 256
#define BLOCK 1024 /* target letters that are looked up together */
#define LOOK_AHEAD 4
#define BATCH 512          /* triggers gathered at a time, so that finding hits needs no branch */
#define CELLS_A_HIT 32     /* what a hit costs, in cells */

typedef enum { ONE_HIT, TWO_HITS, DENSE_HITS } trigger_rule;

/* A word of the target, and its entries in the index. */
typedef struct {
    uint64_t word;
    uint32_t first, end;
    int32_t j; /* its last letter */
} lookup;

/* A hit that is to be extended. From the top, it packs 16 bits of position in the block, 16 bits of
 * distance back to the first of two hits, and 32 bits of place in the index. */
typedef uint64_t trigger;

typedef struct {
    const pa_seeds *seeds;
    pa_workspace *workspace;
    const uint8_t *target; /* with a wall on each side */
    int32_t length;
    /* `clock` counts target letters, and jumps between targets, so that nothing has to be cleared.
     * A hit's diagonal is the clock plus its place. */
    int32_t clock;
    uint16_t *marks; /* one for each diagonal; index and value count from `epoch`, to fit 16 bits */
    int32_t epoch;
    int32_t *covered; /* by diagonal, in a ring: how far its last extension went */
    uint32_t diagonal_mask;
    trigger *triggers;
    pa_region *regions;
    size_t region_count, region_capacity;
} pass;

/* How many regions a query keeps. A long target may hold many copies, each in several regions. */
static size_t regions_kept(const pass *walk, int32_t query) {
    return 64 + (size_t)walk->seeds->queries[query].length / 4 + PA_MIN(walk->length / 16, 4096);
}

static int compare_regions(const void *one, const void *other) {
    const pa_region *a = one, *b = other;
    if (a->query != b->query)
        return a->query - b->query;
    if (a->score != b->score)
        return a->score < b->score ? 1 : -1;
    if (a->target_start != b->target_start)
        return a->target_start - b->target_start;
    return a->query_start != b->query_start ? a->query_start - b->query_start
                                            : a->length - b->length;
}

/* Sorts them by query and falling score, and keeps each query's best. */
static void keep_best_regions(pass *walk) {
    if (walk->region_count)
        qsort(walk->regions, walk->region_count, sizeof *walk->regions, compare_regions);
    size_t kept = 0, rank = 0;
    for (size_t k = 0; k < walk->region_count; k++) {
        const pa_region region = walk->regions[k];
        rank = kept && walk->regions[kept - 1].query == region.query ? rank + 1 : 0;
        if (rank < regions_kept(walk, region.query))
            walk->regions[kept++] = region;
    }
    walk->region_count = kept;
}

static pa_status make_room(pass *walk, size_t more_regions) {
    if (walk->region_count + more_regions <= walk->region_capacity)
        return PA_OK;
    keep_best_regions(walk);
    const size_t wanted = 2 * (walk->region_count + more_regions);
    if (wanted <= walk->region_capacity)
        return PA_OK;
    pa_region *regions = pa_enlarge(walk->regions, sizeof *regions, walk->region_count, 2 * wanted,
                                    &walk->region_capacity);
    if (!regions)
        return PA_NO_MEMORY;
    walk->regions = regions;
    return PA_OK;
}

/* Extends one way without gaps. Returns the best score, and sets how many letters give it. */
PA_INLINE int32_t extend(const pa_seeds *seeds, const uint16_t *query, const uint8_t *target,
                         ptrdiff_t direction, int32_t *length) {
    const int64_t drop = seeds->seeding.ungapped_drop * PA_STEP_SCALE + LONGEST_EXTENSION;
    int64_t sum = 0, best = 0;
    for (int left = LONGEST_EXTENSION / PA_STRIDE; left && best - sum <= drop; left--) {
        for (ptrdiff_t k = 0; k < PA_STRIDE; k++) {
            sum += seeds->steps[(size_t)query[direction * k] + target[direction * k]];
            best = PA_MAX(best, sum);
        }
        query += direction * PA_STRIDE;
        target += direction * PA_STRIDE;
    }
    *length = (int32_t)((0 - (uint64_t)best) % PA_STEP_SCALE);
    return (int32_t)((uint64_t)(best + *length) / PA_STEP_SCALE);
}

PA_INLINE void extend_trigger(pass *walk, int32_t block, trigger hit) {
    const pa_seeds *seeds = walk->seeds;
    const uint32_t place = (uint32_t)hit, back = (uint16_t)(hit >> 32);
    const int32_t j = block + (int32_t)(hit >> 48);
    const int32_t now = walk->clock + j, position = seeds->code_count - (int32_t)place;
    int32_t *covered = &walk->covered[((uint32_t)now + place) & walk->diagonal_mask];
    if (now <= *covered)
        return;
    const uint16_t *query = seeds->step_rows + position;
    int32_t left, right, score = extend(seeds, query, walk->target + j, -1, &left);
    if (left < (int32_t)back) /* the extension does not reach the first of the two hits */
        return;
    score += extend(seeds, query + 1, walk->target + j + 1, 1, &right);
    *covered = now + right;
    if (score < seeds->least_region)
        return;
    const int32_t owner = seeds->query_of[position];
    const pa_seeded_query *whole = &seeds->queries[owner];
    if (!seeds->seeding.fasta && score < whole->limits.trigger)
        return;
    walk->regions[walk->region_count++] =
        (pa_region){owner, score, position - whole->start - left + 1, j - left + 1, left + right};
}

PA_NOINLINE void extend_triggers(pass *walk, int32_t block, size_t count) {
    for (size_t k = 0; k < count; k++)
        extend_trigger(walk, block, walk->triggers[k]);
}

/* Finds the words that end from `from` up to `to` and may have entries, and returns their end.
 * Looking up many at once hides the cache misses. */
PA_INLINE lookup *look_up(bool hashed, const pass *walk, int32_t from, int32_t to, lookup *found) {
    const pa_seeds *seeds = walk->seeds;
    const int size = seeds->seeding.word_size, bits = seeds->digit_bits;
    const uint64_t word_mask = UINT64_MAX >> (64 - size * bits), *const sieve = seeds->sieve;
    const uint8_t *const target = walk->target;
    lookup *end = found;
    uint64_t word = 0;
    for (int32_t j = PA_MAX(from - size + 1, 0), whole_from = j + size - 1; j < to; j++) {
        const uint8_t digit = seeds->digit_of[target[j]];
        if (digit == PA_NO_SEED) {
            whole_from = j + size;
            continue;
        }
        word = (word << bits | digit) & word_mask;
        const size_t hash = pa_hash_of(seeds, word);
        end->word = word;
        end->j = j;
        end += (j >= whole_from) & (hashed ? sieve[hash / 64] >> hash % 64 : 1);
    }
    for (; found < end; found++) {
        const uint32_t *slot = seeds->slots + pa_slot_of(seeds, hashed, found->word);
        found->first = slot[0];
        found->end = slot[1];
    }
    return end;
}

/* Applies the rule to one word's hits, appends those that trigger, and returns the new count. */
PA_INLINE size_t take_hits(trigger_rule rule, bool hashed, const pass *walk, lookup hits,
                           size_t count) {
    const pa_seeds *seeds = walk->seeds;
    const uint32_t size = (uint32_t)seeds->seeding.word_size;
    const uint32_t beyond_overlap = (uint32_t)seeds->seeding.window - size + 1;
    const uint32_t gain = (uint32_t)seeds->seeding.word_gain;
    const uint32_t now = (uint32_t)(walk->clock + hits.j - walk->epoch);
    const uint32_t fullest = now + PA_MOST_WORD_GAINS * gain;
    const uint32_t dense = now + (uint32_t)seeds->seeding.diagonal_level;
    const uint32_t *const places = seeds->places;
    uint16_t *const marks = walk->marks + now;
    const trigger in_block = (trigger)(hits.j % BLOCK) << 48;
    trigger *const triggers = walk->triggers;
    for (size_t entry = hits.first; entry < hits.end; entry++) {
        if (hashed && seeds->words[entry] != hits.word)
            continue;
        const uint32_t place = places[entry], mark = rule == ONE_HIT ? 0 : marks[place];
        const uint32_t since = rule == TWO_HITS ? now - mark : 0;
        triggers[count] = ((trigger)since << 32) + in_block + place;
        if (rule == TWO_HITS) { /* `mark` is the last hit; one that overlaps it is ignored */
            marks[place] = (uint16_t)(now - (since & (0u - (since < size)))); /* without a branch */
            count += since - size < beyond_overlap;
        } else if (rule == DENSE_HITS) { /* `mark` is when the diagonal's score runs out */
            const uint32_t until = PA_MAX(mark, now);
            marks[place] = (uint16_t)PA_MIN(until + gain, fullest);
            count += until >= dense;
        } else {
            count++;
        }
    }
    return count;
}

/* After this many letters, nothing that a diagonal has noted matters any more. */
static int32_t memory_span(const pa_seeding *seeding) {
    return seeding->window + LONGEST_EXTENSION + PA_MOST_WORD_GAINS * seeding->word_gain + 1;
}

static size_t count_marks(const pa_seeds *seeds) { return (size_t)seeds->code_count + UINT16_MAX; }

/* Moves the epoch on, if the marks of a block that starts at `j` might not fit. */
static void keep_marks_small(pass *walk, int32_t j) {
    const int32_t span = memory_span(&walk->seeds->seeding), now = walk->clock + j - walk->epoch;
    if (now + BLOCK + span <= UINT16_MAX)
        return;
    const int32_t shift = now - span;
    const size_t count = count_marks(walk->seeds), kept = count - PA_MIN(count, (size_t)shift);
    for (size_t k = 0; k < kept; k++)
        walk->marks[k] = (uint16_t)PA_MAX(walk->marks[k + shift] - shift, 0);
    memset(walk->marks + kept, 0, (count - kept) * sizeof *walk->marks);
    walk->epoch += shift;
}

PA_INLINE pa_status find_regions(trigger_rule rule, bool hashed, pass *walk, int32_t n) {
    const uint32_t *const places = walk->seeds->places;
    lookup words[BLOCK + 1];
    for (int32_t from = 0; from < n; from += BLOCK) {
        if (rule != ONE_HIT)
            keep_marks_small(walk, from);
        lookup *const end = look_up(hashed, walk, from, PA_MIN(from + BLOCK, n), words);
        PA_TRY(pa_tick(walk->workspace, CELLS_A_HIT * PA_MIN(BLOCK, n), 0, 1));
        for (lookup *word = words; word < end;) {
            size_t triggers = 0, hits = 0;
            for (; word < end && triggers < BATCH; word++) {
                const lookup *ahead = end - word > LOOK_AHEAD ? word + LOOK_AHEAD : word;
                pa_prefetch(places + ahead->first);
                pa_prefetch(places + (ahead->first + (ahead->end - ahead->first) / 2));
                pa_prefetch(places + ahead->end);
                triggers = take_hits(rule, hashed, walk, *word, triggers);
                hits += word->end - word->first;
            }
            PA_TRY(make_room(walk, triggers));
            extend_triggers(walk, from, triggers);
            PA_TRY(pa_tick(walk->workspace, CELLS_A_HIT * (int64_t)(hits + 16 * triggers), 0, 1));
        }
    }
    return PA_OK;
}

PA_INLINE pa_status find_regions_by(trigger_rule rule, pass *walk, int32_t n) {
    return walk->seeds->words ? find_regions(rule, true, walk, n)
                              : find_regions(rule, false, walk, n);
}

static pa_status search_target(pass *walk, pa_sequence target, int64_t index, pa_segments *found) {
    const pa_seeds *seeds = walk->seeds;
    const pa_scheme *scheme = &seeds->scheme;
    if (target.length > PA_MAX_LENGTH)
        return PA_TOO_LONG;
    const int32_t n = (int32_t)target.length;
    uint8_t *codes = pa_reserve(walk->workspace, PA_CODES, target.length + 2 * PA_STRIDE);
    if (!codes)
        return PA_NO_MEMORY;
    memset(codes, PA_WALL, PA_STRIDE);
    codes += PA_STRIDE;
    if (pa_encode_bytes(scheme, target, codes) == PA_UNKNOWN_LETTER)
        return PA_BAD_LETTER;
    memset(codes + n, PA_WALL, PA_STRIDE);

    if (!walk->clock || walk->clock > PA_MAX_LENGTH) {
        memset(walk->covered, 0, ((size_t)walk->diagonal_mask + 1) * sizeof *walk->covered);
        memset(walk->marks, 0, count_marks(seeds) * sizeof *walk->marks);
        walk->epoch = 0;
        walk->clock = memory_span(&seeds->seeding);
    }
    walk->target = codes;
    walk->length = n;
    walk->region_count = 0;
    PA_TRY(seeds->seeding.fasta    ? find_regions_by(DENSE_HITS, walk, n)
           : seeds->seeding.window ? find_regions_by(TWO_HITS, walk, n)
                                   : find_regions_by(ONE_HIT, walk, n));
    walk->clock += n + memory_span(&seeds->seeding);
    keep_best_regions(walk);

    pa_meeting meeting = {
        .seeds = seeds, .workspace = walk->workspace, .target = index, .found = found};
    for (size_t first = 0, end = 0; first < walk->region_count; first = end) {
        while (end < walk->region_count && walk->regions[end].query == walk->regions[first].query)
            end++;
        const pa_seeded_query *query = &seeds->queries[walk->regions[first].query];
        meeting.pair = (pa_pair){.scheme = scheme,
                                 .ends = scheme->ends,
                                 .m = query->length,
                                 .n = n,
                                 .query = seeds->codes + query->start,
                                 .target = codes,
                                 .target_codes = scheme->letters};
        const pa_cutoff least = query->limits.least;
        meeting.least = PA_MAX(n >= PA_LONG_TARGET ? least.long_target : least.any_target, 1);
        meeting.regions = walk->regions + first;
        meeting.region_count = end - first;
        meeting.has_more_regions = end - first == regions_kept(walk, meeting.regions->query);
        PA_TRY(seeds->seeding.fasta ? pa_join_regions(&meeting) : pa_extend_regions(&meeting));
    }
    return PA_OK;
}

pa_status pa_seeded_search(const pa_seeds *seeds, pa_workspace *workspace, pa_collection targets,
                           pa_segments *found) {
    pass walk = {.seeds = seeds, .workspace = workspace};
    size_t diagonals = 1;
    while (diagonals < (size_t)seeds->code_count + memory_span(&seeds->seeding))
        diagonals *= 2;
    const size_t trigger_count = BATCH + (size_t)seeds->longest_slot + 1;
    walk.covered = pa_reserve(workspace, PA_BATCH,
                              diagonals * sizeof(int32_t) + trigger_count * sizeof(trigger) +
                                  count_marks(seeds) * sizeof(uint16_t));
    if (!walk.covered)
        return PA_NO_MEMORY;
    walk.diagonal_mask = (uint32_t)(diagonals - 1);
    walk.triggers = (trigger *)(walk.covered + diagonals);
    walk.marks = (uint16_t *)(walk.triggers + trigger_count);
    pa_status status = PA_OK;
    for (size_t index = 0; index < targets.count && status == PA_OK; index++)
        status = search_target(&walk, pa_member(targets, index), (int64_t)index, found);
    free(walk.regions);
    return status;
}
