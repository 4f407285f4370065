/* The first stages of BLAST and FASTA: scan each target for seed hits (words that are in the
 * queries' index), and extend the hits that trigger into ungapped HSPs. */
#include <stdlib.h>
#include <string.h>

#include "seeded/seeded_pair.h"

/* An extension takes at most this many letters each way. A repeat has a long HSP on every diagonal,
 * so without a limit the time would be quadratic. */
#define LONGEST_EXTENSION 256
#define BLOCK 1024 /* target letters that are looked up together */
#define LOOK_AHEAD 4           /* how many words ahead to prefetch */
#define TRIGGERS_PER_BATCH 512 /* gathered before extending, so that finding hits needs no branch */
#define CELLS_PER_HIT 32       /* the cost of a seed hit, in cells */

/* Which seed hits trigger an extension: every hit, the second of two nearby hits on a diagonal
 * (BLAST's two-hit rule), or a hit on a diagonal that is dense with hits (FASTA). */
typedef enum { ONE_HIT, TWO_HITS, DENSE_HITS } trigger_rule;

/* A word of the target, and its entries in the index. */
typedef struct {
    uint64_t word;
    uint32_t first, end;
    int32_t j; /* its last letter */
} lookup;

/* A seed hit that is to be extended. From the top, it packs 16 bits of position in the block, 16
 * bits of distance back to the first of two hits, and the word's 32-bit value in the table. */
typedef uint64_t trigger;

typedef struct {
    const pa_seed_index *seeds;
    pa_workspace *workspace;
    const uint8_t *target; /* with sentinels on each side */
    int32_t length;
    /* `clock` is the position of the target's start on one axis for all targets. It jumps between
     * targets, so that no diagonal's state has to be cleared. A hit's diagonal is its position on
     * that axis plus its value in the table. */
    int32_t clock;
    /* By diagonal: its last hit (BLAST), or where its score decays to 0 (FASTA). Both the index and
     * the value count from `epoch`, to fit 16 bits. */
    uint16_t *diagonal_state;
    int32_t epoch;
    int32_t *covered; /* by diagonal, in a ring: how far its last extension went */
    uint32_t diagonal_mask;
    trigger *triggers;
    pa_hsp *hsps;
    size_t hsp_count, hsp_capacity;
} target_scan;

/* The most HSPs that one query keeps. A long target may hold many copies, each with several
 * HSPs. */
static size_t max_hsps(const target_scan *scan, int32_t query) {
    return 64 + (size_t)scan->seeds->queries[query].length / 4 + PA_MIN(scan->length / 16, 4096);
}

static int compare_hsps(const void *one, const void *other) {
    const pa_hsp *a = one, *b = other;
    if (a->query != b->query)
        return a->query - b->query;
    if (a->score != b->score)
        return a->score < b->score ? 1 : -1;
    if (a->target_start != b->target_start)
        return a->target_start - b->target_start;
    return a->query_start != b->query_start ? a->query_start - b->query_start
                                            : a->length - b->length;
}

/* Sorts the HSPs by query and then best first, and drops those beyond each query's limit. */
static void keep_best_hsps(target_scan *scan) {
    if (scan->hsp_count)
        qsort(scan->hsps, scan->hsp_count, sizeof *scan->hsps, compare_hsps);
    size_t kept = 0, rank = 0;
    for (size_t k = 0; k < scan->hsp_count; k++) {
        const pa_hsp hsp = scan->hsps[k];
        rank = kept && scan->hsps[kept - 1].query == hsp.query ? rank + 1 : 0;
        if (rank < max_hsps(scan, hsp.query))
            scan->hsps[kept++] = hsp;
    }
    scan->hsp_count = kept;
}

static pa_status reserve_hsps(target_scan *scan, size_t more_hsps) {
    if (scan->hsp_count + more_hsps <= scan->hsp_capacity)
        return PA_OK;
    keep_best_hsps(scan);
    const size_t wanted = 2 * (scan->hsp_count + more_hsps);
    if (wanted <= scan->hsp_capacity)
        return PA_OK;
    pa_hsp *hsps =
        pa_grow_array(scan->hsps, sizeof *hsps, scan->hsp_count, 2 * wanted, &scan->hsp_capacity);
    if (!hsps)
        return PA_NO_MEMORY;
    scan->hsps = hsps;
    return PA_OK;
}

/* Extends one way without gaps, until the X-drop. Returns the best score, and sets `*length` to the
 * letters that give it. */
PA_INLINE int32_t extend(const pa_seed_index *seeds, const uint16_t *query, const uint8_t *target,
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

PA_INLINE void extend_trigger(target_scan *scan, int32_t block, trigger hit) {
    const pa_seed_index *seeds = scan->seeds;
    const uint32_t offset = (uint32_t)hit, back = (uint16_t)(hit >> 32);
    const int32_t j = block + (int32_t)(hit >> 48);
    const int32_t now = scan->clock + j, position = seeds->code_count - (int32_t)offset;
    int32_t *covered = &scan->covered[((uint32_t)now + offset) & scan->diagonal_mask];
    if (now <= *covered)
        return;
    const uint16_t *query = seeds->step_rows + position;
    int32_t left, right, score = extend(seeds, query, scan->target + j, -1, &left);
    if (left < (int32_t)back) /* the extension does not reach the first of the two hits */
        return;
    score += extend(seeds, query + 1, scan->target + j + 1, 1, &right);
    *covered = now + right;
    if (score < seeds->min_hsp_score)
        return;
    const int32_t owner = seeds->query_of[position];
    const pa_seeded_query *owner_query = &seeds->queries[owner];
    if (!seeds->seeding.fasta && score < owner_query->limits.trigger)
        return;
    scan->hsps[scan->hsp_count++] = (pa_hsp){owner, score, position - owner_query->start - left + 1,
                                             j - left + 1, left + right};
}

PA_NOINLINE void extend_triggers(target_scan *scan, int32_t block, size_t count) {
    for (size_t k = 0; k < count; k++)
        extend_trigger(scan, block, scan->triggers[k]);
}

/* Writes to `found` the target's words that end from `from` up to `to` and may be in the index, and
 * returns the end of that list. Looking up many at once hides the cache misses. */
PA_INLINE lookup *look_up(bool hashed, const target_scan *scan, int32_t from, int32_t to,
                          lookup *found) {
    const pa_seed_index *seeds = scan->seeds;
    const int size = seeds->seeding.word_size, bits = seeds->digit_bits;
    const uint64_t word_mask = UINT64_MAX >> (64 - size * bits);
    const uint64_t *const presence = seeds->table.presence;
    const uint8_t *const target = scan->target;
    lookup *end = found;
    uint64_t word = 0;
    for (int32_t j = PA_MAX(from - size + 1, 0), valid_from = j + size - 1; j < to; j++) {
        const uint8_t digit = seeds->digit_of[target[j]];
        if (digit == PA_NO_SEED) {
            valid_from = j + size;
            continue;
        }
        word = (word << bits | digit) & word_mask;
        const size_t hash = pa_hash_of(&seeds->table, word);
        end->word = word;
        end->j = j;
        end += (j >= valid_from) & (hashed ? presence[hash / 64] >> hash % 64 : 1);
    }
    for (; found < end; found++) {
        const uint32_t *slot = seeds->table.slots + pa_slot_of(&seeds->table, hashed, found->word);
        found->first = slot[0];
        found->end = slot[1];
    }
    return end;
}

/* Applies the rule to one word's seed hits, appends those that trigger, and returns the new count
 * of triggers. */
PA_INLINE size_t take_hits(trigger_rule rule, bool hashed, const target_scan *scan, lookup hits,
                           size_t count) {
    const pa_seed_index *seeds = scan->seeds;
    const uint32_t size = (uint32_t)seeds->seeding.word_size;
    const uint32_t beyond_overlap = (uint32_t)seeds->seeding.window - size + 1;
    const uint32_t gain = (uint32_t)seeds->seeding.word_gain;
    const uint32_t now = (uint32_t)(scan->clock + hits.j - scan->epoch);
    const uint32_t max_state = now + PA_MAX_WORD_GAINS * gain;
    const uint32_t dense = now + (uint32_t)seeds->seeding.diagonal_level;
    const uint32_t *const offsets = seeds->table.values;
    uint16_t *const diagonal_state = scan->diagonal_state + now;
    const trigger in_block = (trigger)(hits.j % BLOCK) << 48;
    trigger *const triggers = scan->triggers;
    for (size_t entry = hits.first; entry < hits.end; entry++) {
        if (hashed && seeds->table.words[entry] != hits.word)
            continue;
        const uint32_t offset = offsets[entry],
                       state = rule == ONE_HIT ? 0 : diagonal_state[offset];
        const uint32_t since = rule == TWO_HITS ? now - state : 0;
        triggers[count] = ((trigger)since << 32) + in_block + offset;
        if (rule == TWO_HITS) { /* `state` is the last hit; a hit that overlaps it is ignored */
            /* The mask keeps the old state for such a hit, without a branch. */
            diagonal_state[offset] = (uint16_t)(now - (since & (0u - (since < size))));
            count += since - size < beyond_overlap;
        } else if (rule == DENSE_HITS) { /* `state` is where the diagonal's score decays to 0 */
            const uint32_t until = PA_MAX(state, now);
            diagonal_state[offset] = (uint16_t)PA_MIN(until + gain, max_state);
            count += until >= dense;
        } else {
            count++;
        }
    }
    return count;
}

/* After this many target letters, a diagonal's state no longer has any effect. */
static int32_t state_lifetime(const pa_seeding *seeding) {
    return seeding->window + LONGEST_EXTENSION + PA_MAX_WORD_GAINS * seeding->word_gain + 1;
}

static size_t count_states(const pa_seed_index *seeds) {
    return (size_t)seeds->code_count + UINT16_MAX;
}

/* Advances the epoch if the diagonal states of a block that starts at `j` might not fit 16 bits. */
static void rebase_states(target_scan *scan, int32_t j) {
    const int32_t span = state_lifetime(&scan->seeds->seeding), now = scan->clock + j - scan->epoch;
    if (now + BLOCK + span <= UINT16_MAX)
        return;
    const int32_t shift = now - span;
    const size_t count = count_states(scan->seeds), kept = count - PA_MIN(count, (size_t)shift);
    for (size_t k = 0; k < kept; k++)
        scan->diagonal_state[k] = (uint16_t)PA_MAX(scan->diagonal_state[k + shift] - shift, 0);
    memset(scan->diagonal_state + kept, 0, (count - kept) * sizeof *scan->diagonal_state);
    scan->epoch += shift;
}

PA_INLINE pa_status find_hsps(trigger_rule rule, bool hashed, target_scan *scan, int32_t n) {
    const uint32_t *const offsets = scan->seeds->table.values;
    lookup words[BLOCK + 1];
    for (int32_t from = 0; from < n; from += BLOCK) {
        if (rule != ONE_HIT)
            rebase_states(scan, from);
        lookup *const end = look_up(hashed, scan, from, PA_MIN(from + BLOCK, n), words);
        PA_TRY(pa_tick(scan->workspace, CELLS_PER_HIT * PA_MIN(BLOCK, n), 0, 1));
        for (lookup *word = words; word < end;) {
            size_t triggers = 0, hits = 0;
            for (; word < end && triggers < TRIGGERS_PER_BATCH; word++) {
                const lookup *ahead = end - word > LOOK_AHEAD ? word + LOOK_AHEAD : word;
                pa_prefetch(offsets + ahead->first);
                pa_prefetch(offsets + (ahead->first + (ahead->end - ahead->first) / 2));
                pa_prefetch(offsets + ahead->end);
                triggers = take_hits(rule, hashed, scan, *word, triggers);
                hits += word->end - word->first;
            }
            PA_TRY(reserve_hsps(scan, triggers));
            extend_triggers(scan, from, triggers);
            PA_TRY(pa_tick(scan->workspace, CELLS_PER_HIT * (int64_t)(hits + 16 * triggers), 0, 1));
        }
    }
    return PA_OK;
}

PA_INLINE pa_status find_hsps_by(trigger_rule rule, target_scan *scan, int32_t n) {
    return scan->seeds->table.is_hashed ? find_hsps(rule, true, scan, n)
                                        : find_hsps(rule, false, scan, n);
}

static pa_status search_target(target_scan *scan, pa_sequence target, int64_t index,
                               pa_seeded_regions *found) {
    const pa_seed_index *seeds = scan->seeds;
    const pa_scheme *scheme = &seeds->scheme;
    if (target.length > PA_MAX_LENGTH)
        return PA_TOO_LONG;
    const int32_t n = (int32_t)target.length;
    uint8_t *codes = pa_reserve(scan->workspace, PA_CODES, target.length + 2 * PA_STRIDE);
    if (!codes)
        return PA_NO_MEMORY;
    memset(codes, PA_SENTINEL, PA_STRIDE);
    codes += PA_STRIDE;
    if (pa_encode_bytes(scheme, target, codes) == PA_UNKNOWN_LETTER)
        return PA_BAD_LETTER;
    memset(codes + n, PA_SENTINEL, PA_STRIDE);

    if (!scan->clock || scan->clock > PA_MAX_LENGTH) {
        memset(scan->covered, 0, ((size_t)scan->diagonal_mask + 1) * sizeof *scan->covered);
        memset(scan->diagonal_state, 0, count_states(seeds) * sizeof *scan->diagonal_state);
        scan->epoch = 0;
        scan->clock = state_lifetime(&seeds->seeding);
    }
    scan->target = codes;
    scan->length = n;
    scan->hsp_count = 0;
    PA_TRY(seeds->seeding.fasta    ? find_hsps_by(DENSE_HITS, scan, n)
           : seeds->seeding.window ? find_hsps_by(TWO_HITS, scan, n)
                                   : find_hsps_by(ONE_HIT, scan, n));
    scan->clock += n + state_lifetime(&seeds->seeding);
    keep_best_hsps(scan);

    pa_seeded_pair seeded = {
        .seeds = seeds, .workspace = scan->workspace, .target = index, .found = found};
    for (size_t first = 0, end = 0; first < scan->hsp_count; first = end) {
        while (end < scan->hsp_count && scan->hsps[end].query == scan->hsps[first].query)
            end++;
        const pa_seeded_query *query = &seeds->queries[scan->hsps[first].query];
        seeded.pair = (pa_pair){.scheme = scheme,
                                .ends = scheme->ends,
                                .m = query->length,
                                .n = n,
                                .query = seeds->codes + query->start,
                                .target = codes,
                                .target_codes = scheme->letters};
        const pa_cutoff cutoff = query->limits.cutoff;
        seeded.cutoff = PA_MAX(n >= PA_LONG_TARGET ? cutoff.long_target : cutoff.any_target, 1);
        seeded.hsps = scan->hsps + first;
        seeded.hsp_count = end - first;
        seeded.has_more_hsps = end - first == max_hsps(scan, seeded.hsps->query);
        PA_TRY(seeds->seeding.fasta ? pa_fasta_join_hsps(&seeded) : pa_blast_extend_hsps(&seeded));
    }
    return PA_OK;
}

pa_status pa_seeded_search(const pa_seed_index *seeds, pa_workspace *workspace,
                           pa_collection targets, pa_seeded_regions *found) {
    target_scan scan = {.seeds = seeds, .workspace = workspace};
    size_t diagonals = 1;
    while (diagonals < (size_t)seeds->code_count + state_lifetime(&seeds->seeding))
        diagonals *= 2;
    const size_t trigger_count = TRIGGERS_PER_BATCH + (size_t)seeds->table.longest_slot + 1;
    scan.covered = pa_reserve(workspace, PA_BATCH,
                              diagonals * sizeof(int32_t) + trigger_count * sizeof(trigger) +
                                  count_states(seeds) * sizeof(uint16_t));
    if (!scan.covered)
        return PA_NO_MEMORY;
    scan.diagonal_mask = (uint32_t)(diagonals - 1);
    scan.triggers = (trigger *)(scan.covered + diagonals);
    scan.diagonal_state = (uint16_t *)(scan.triggers + trigger_count);
    pa_status status = PA_OK;
    for (size_t index = 0; index < targets.count && status == PA_OK; index++)
        status = search_target(&scan, pa_sequence_at(targets, index), (int64_t)index, found);
    free(scan.hsps);
    return status;
}
