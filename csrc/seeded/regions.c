/* The pass over the targets: from word hits to regions without gaps. */
#include <stdlib.h>
#include <string.h>

#include "../lanes.h"
#include "seeds.h"

/* Letters each way. A repeat has a long region on every diagonal, and this keeps the time linear. */
#define LONGEST_EXTENSION 256
#define BLOCK 1024 /* target letters */
#define LOOK_AHEAD 4
#define BATCH 512          /* triggers, gathered so that the loop over hits need not branch */
#define CELLS_A_HIT 32     /* what a hit costs, in cells */

typedef enum { ONE_HIT, TWO_HITS, DENSE_HITS } trigger_rule;

typedef struct {
    int32_t position; /* the word's last letter, in the queries */
    int16_t place;    /* and in the block of the target */
    int16_t back;     /* with two hits, to the first */
} trigger;

typedef struct {
    const pa_seeds *seeds;
    pa_workspace *workspace;
    const uint8_t *target; /* with a wall on each side */
    /* Diagonals are reused in turn. `clock` counts target letters, and jumps between targets, so
     * that nothing has to be cleared. */
    int32_t clock, *recent, *covered;
    uint32_t diagonal_mask;
    trigger *triggers;
    pa_region *regions;
    size_t region_count, region_capacity;
} pass;

static size_t regions_kept(const pa_seeded_query *query) { return 64 + (size_t)query->length / 4; }

static int compare_regions(const void *one, const void *other) {
    const pa_region *a = one, *b = other;
    if (a->query != b->query)
        return a->query - b->query;
    if (a->score != b->score)
        return a->score < b->score ? 1 : -1;
    if (a->target_start != b->target_start)
        return a->target_start - b->target_start;
    return a->query_start != b->query_start ? a->query_start - b->query_start : a->length - b->length;
}

/* Sorts them by query and falling score, and keeps each query's best. */
static void keep_best_regions(pass *walk) {
    qsort(walk->regions, walk->region_count, sizeof *walk->regions, compare_regions);
    size_t kept = 0, rank = 0;
    for (size_t k = 0; k < walk->region_count; k++) {
        const pa_region region = walk->regions[k];
        rank = kept && walk->regions[kept - 1].query == region.query ? rank + 1 : 0;
        if (rank < regions_kept(&walk->seeds->queries[region.query]))
            walk->regions[kept++] = region;
    }
    walk->region_count = kept;
}

/* Returns the best score, and sets the letters that give it. */
PA_INLINE int32_t extend(const pa_seeds *seeds, const uint8_t *query, const uint8_t *target,
                         ptrdiff_t direction, int32_t *length) {
    const int32_t drop = (int32_t)seeds->seeding.ungapped_drop;
    int32_t score = 0, best = 0, best_length = 0;
    for (ptrdiff_t k = 0; k < LONGEST_EXTENSION && best - score <= drop; k++) {
        score += seeds->scores[query[direction * k]][target[direction * k]];
        best_length = score > best ? (int32_t)k + 1 : best_length;
        best = PA_MAX(best, score);
    }
    *length = best_length;
    return best;
}

static void extend_triggers(pass *walk, int32_t block, size_t count) {
    const pa_seeds *seeds = walk->seeds;
    for (const trigger *hit = walk->triggers; hit < walk->triggers + count; hit++) {
        const int32_t j = block + hit->place, now = walk->clock + j;
        int32_t *covered = &walk->covered[(uint32_t)(now - hit->position) & walk->diagonal_mask];
        if (now <= *covered)
            continue;
        const uint8_t *query = seeds->codes + hit->position, *target = walk->target + j;
        int32_t left, right, score = extend(seeds, query, target, -1, &left);
        if (left < hit->back) /* the two hits are not one alignment */
            continue;
        score += extend(seeds, query + 1, target + 1, 1, &right);
        *covered = now + right;
        if (score < seeds->least_region)
            continue;
        const int32_t owner = seeds->query_of[hit->position];
        const pa_seeded_query *place = &seeds->queries[owner];
        if (!seeds->seeding.fasta && score < place->limits.trigger)
            continue;
        if (walk->region_count == walk->region_capacity)
            keep_best_regions(walk);
        walk->regions[walk->region_count++] = (pa_region){
            owner, score, hit->position - place->start - left + 1, j - left + 1, left + right};
    }
}

/* A word of the target, and its entries in the index. */
typedef struct {
    uint64_t word;
    uint32_t first, end;
} lookup;

/* Looks up the words that end at `from` and on. Doing many at once hides the cache misses. */
PA_INLINE void look_up(bool hashed, const pass *walk, int32_t from, int32_t count, lookup *found) {
    const pa_seeds *seeds = walk->seeds;
    const int size = seeds->seeding.word_size, bits = seeds->digit_bits;
    const uint64_t word_mask = UINT64_MAX >> (64 - size * bits);
    uint64_t word = 0;
    for (int32_t j = PA_MAX(from - size + 1, 0), run = 0; j < from + count; j++) {
        const uint8_t digit = seeds->digit_of[walk->target[j]];
        run = digit == PA_NO_SEED ? 0 : run + 1;
        word = run ? (word << bits | digit) & word_mask : 0;
        const uint32_t *slot = seeds->slots + pa_slot_of(seeds, hashed, word);
        if (j >= from)
            found[j - from] = (lookup){word, slot[0], slot[run >= size]};
    }
}

PA_INLINE trigger *take_hits(trigger_rule rule, bool hashed, const pass *walk, int32_t j,
                             lookup hits, trigger *next) {
    const pa_seeds *seeds = walk->seeds;
    const int32_t size = seeds->seeding.word_size, window = seeds->seeding.window;
    const int32_t gain = seeds->seeding.word_gain, level = seeds->seeding.diagonal_level;
    const int32_t now = walk->clock + j, *const positions = seeds->positions;
    const uint32_t diagonal_mask = walk->diagonal_mask;
    int32_t *const recent = walk->recent;
    for (size_t entry = hits.first; entry < hits.end; entry++) {
        if (hashed && seeds->words[entry] != hits.word)
            continue;
        const int32_t position = positions[entry];
        int32_t *const mark = &recent[(uint32_t)(now - position) & diagonal_mask];
        const int32_t since = rule == ONE_HIT ? 0 : now - *mark;
        *next = (trigger){position, (int16_t)(j % BLOCK), (int16_t)(rule == TWO_HITS ? since : 0)};
        if (rule == TWO_HITS) { /* `mark` is the last hit; one that overlaps it is ignored */
            *mark = since >= size ? now : now - since;
            next += (uint32_t)(since - size) <= (uint32_t)(window - size);
        } else if (rule == DENSE_HITS) { /* `mark` is when the diagonal's score runs out */
            const int32_t held = PA_MAX(-since, 0);
            *mark = now + PA_MIN(held + gain, PA_MOST_WORD_GAINS * gain);
            next += held >= level;
        } else {
            next++;
        }
    }
    return next;
}

PA_INLINE pa_status find_regions(trigger_rule rule, bool hashed, pass *walk, int32_t n) {
    lookup words[BLOCK];
    for (int32_t from = 0; from < n; from += BLOCK) {
        const int32_t count = PA_MIN(n - from, BLOCK);
        look_up(hashed, walk, from, count, words);
        trigger *next = walk->triggers;
        int64_t hits = count;
        for (int32_t k = 0; k < count; k++) {
            const lookup *ahead = &words[PA_MIN(k + LOOK_AHEAD, count - 1)];
            pa_prefetch(walk->seeds->positions + ahead->first);
            pa_prefetch(walk->seeds->positions + (ahead->first + (ahead->end - ahead->first) / 2));
            pa_prefetch(walk->seeds->positions + ahead->end);
            next = take_hits(rule, hashed, walk, from + k, words[k], next);
            hits += words[k].end - words[k].first;
            if (next - walk->triggers >= BATCH || k == count - 1) {
                const size_t triggers = (size_t)(next - walk->triggers);
                extend_triggers(walk, from, triggers);
                PA_TRY(pa_tick(walk->workspace, CELLS_A_HIT * (hits + 16 * (int64_t)triggers), 0, 1));
                next = walk->triggers;
                hits = 0;
            }
        }
    }
    return PA_OK;
}

PA_INLINE pa_status find_regions_by(trigger_rule rule, pass *walk, int32_t n) {
    return walk->seeds->words ? find_regions(rule, true, walk, n) : find_regions(rule, false, walk, n);
}

/* What a diagonal remembers ends within this many letters. */
static int32_t memory_span(const pa_seeding *seeding) {
    return seeding->window + LONGEST_EXTENSION + PA_MOST_WORD_GAINS * seeding->word_gain + 1;
}

static pa_status search_target(pass *walk, pa_sequence target, int64_t index, pa_segments *found) {
    const pa_seeds *seeds = walk->seeds;
    const pa_scheme *scheme = seeds->scheme;
    const int32_t n = (int32_t)target.length;
    uint8_t *codes = pa_reserve(walk->workspace, PA_CODES, target.length + 2);
    if (!codes)
        return PA_NO_MEMORY;
    *codes++ = PA_WALL;
    for (int32_t j = 0; j < n; j++)
        if ((codes[j] = scheme->code_of[((const uint8_t *)target.data)[j]]) == PA_UNKNOWN_LETTER)
            return PA_BAD_LETTER;
    codes[n] = PA_WALL;

    if (!walk->clock || walk->clock > PA_MAX_LENGTH) {
        memset(walk->recent, 0, 2 * ((size_t)walk->diagonal_mask + 1) * sizeof *walk->recent);
        walk->clock = memory_span(&seeds->seeding);
    }
    walk->target = codes;
    walk->region_count = 0;
    PA_TRY(seeds->seeding.fasta    ? find_regions_by(DENSE_HITS, walk, n)
           : seeds->seeding.window ? find_regions_by(TWO_HITS, walk, n)
                                   : find_regions_by(ONE_HIT, walk, n));
    walk->clock += n + memory_span(&seeds->seeding);
    keep_best_regions(walk);

    pa_meeting meeting = {.seeds = seeds, .workspace = walk->workspace, .target = index, .found = found};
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
        meeting.regions = walk->regions + first;
        meeting.region_count = end - first;
        PA_TRY(seeds->seeding.fasta ? pa_join_regions(&meeting) : pa_extend_regions(&meeting));
    }
    return PA_OK;
}

pa_status pa_seeded_search(const pa_seeds *seeds, pa_workspace *workspace, pa_collection targets,
                           pa_segments *found) {
    pass walk = {.seeds = seeds, .workspace = workspace, .region_capacity = 1};
    size_t diagonals = 1;
    while (diagonals < (size_t)seeds->code_count + memory_span(&seeds->seeding))
        diagonals *= 2;
    for (size_t query = 0; query < seeds->query_count; query++)
        walk.region_capacity += 2 * regions_kept(&seeds->queries[query]);
    const size_t trigger_count = BATCH + (size_t)seeds->longest_slot + 1;
    walk.recent = pa_reserve(workspace, PA_BATCH,
                             2 * diagonals * sizeof(int32_t) + trigger_count * sizeof(trigger) +
                                 walk.region_capacity * sizeof(pa_region));
    if (!walk.recent)
        return PA_NO_MEMORY;
    walk.diagonal_mask = (uint32_t)(diagonals - 1);
    walk.covered = walk.recent + diagonals;
    walk.triggers = (trigger *)(walk.covered + diagonals);
    walk.regions = (pa_region *)(walk.triggers + trigger_count);
    for (size_t index = 0; index < targets.count; index++) {
        const pa_sequence target = pa_member(targets, index);
        if (target.length > PA_MAX_LENGTH)
            return PA_TOO_LONG;
        PA_TRY(search_target(&walk, target, (int64_t)index, found));
    }
    return PA_OK;
}
