#include "pair/pigeonhole.h"

#include <stdlib.h>

#include "pair/kmers.h"
#include "pair/seed_costs.h"

#define MIN_SEEDS 4             /* seeds are shortened to get this many from each sequence, */
#define MAX_SEED_SHORTENING 3   /* but by no more than this many letters */
#define MAX_SEED_HITS (1 << 21) /* for all seeds together; a seed with too many hits is dropped */
#define MAX_HITS_PER_SEED 512
#define MIN_LETTERS_PER_HIT 4096 /* with denser hits, filling the table is as fast */
#define LETTERS_PER_TICK (1 << 16)

typedef struct {
    uint64_t kmer;
    int32_t owner, end; /* the index of its short sequence, and its end there */
    int32_t next;       /* the next seed in the same hash slot, or -1 */
    int32_t hit_count;
} seed;

typedef struct {
    int32_t owner, sequence;
    int32_t diagonal; /* where the short sequence would start in the long one */
    int32_t seed;
} seed_hit;

typedef struct {
    int64_t perfect_score;
    int32_t length, seed_count;
    size_t first_hit;
} short_sequence;

struct pa_pigeonhole {
    pa_seed_costs costs;
    uint8_t code_of[256];
    short_sequence *owners; /* with an extra one at the end, whose `first_hit` ends the hits */
    size_t owner_count;
    seed *seeds;
    int32_t count, max_hits_per_seed;
    int32_t *slots;     /* the hash table: each slot's first seed, or -1 */
    uint8_t *prefilter; /* a larger, sparser table of flags that rejects most k-mers */
    int slot_bits, prefilter_bits;
    seed_hit *hits;
    size_t hit_count, hit_capacity;
};

/* Cuts a short sequence into seeds that do not overlap, and indexes them. Letters that may not be
 * in a seed are skipped. */
static void cut_seeds(pa_pigeonhole *finder, int32_t index, pa_sequence sequence) {
    short_sequence *owner = &finder->owners[index];
    const int length = finder->costs.seed_length;
    uint64_t kmer = 0;
    owner->length = (int32_t)sequence.length;
    for (int32_t end = 1, usable = 0; end <= owner->length; end++) {
        const uint8_t code = finder->code_of[((const uint8_t *)sequence.data)[end - 1]];
        owner->perfect_score += pa_best_pair_of(&finder->costs, code);
        kmer = pa_kmer_roll(kmer, code) & pa_kmer_mask(length);
        usable = pa_letter_may_seed(&finder->costs, code) ? usable + 1 : 0;
        if (usable < length)
            continue;
        int32_t *slot = &finder->slots[pa_kmer_slot(kmer, finder->slot_bits)];
        finder->seeds[finder->count] = (seed){kmer, index, end, *slot, 0};
        finder->prefilter[pa_kmer_slot(kmer, finder->prefilter_bits)] = 1;
        *slot = finder->count++;
        owner->seed_count++;
        usable = 0;
    }
}

/* Shorter seeds detect weaker alignments, but have more random hits. This picks the length that
 * gives about one random hit per seed, or less if the sequences would get too few seeds. */
static int choose_seed_length(pa_collection shorts, int64_t short_letters, int64_t long_letters) {
    pa_sequence sample = pa_sequence_at(shorts, 0);
    for (size_t index = 1; index < shorts.count && sample.length < PA_SAMPLED_LETTERS; index++)
        sample = pa_sequence_at(shorts, index);
    const int bits = pa_bits_for((uint64_t)long_letters) - 1;
    const int rare = pa_kmer_length(sample.data, sample.length, bits);
    const int64_t for_enough = short_letters / (int64_t)shorts.count / MIN_SEEDS;
    return (int)PA_MAX(PA_MIN(for_enough, rare), PA_MAX(rare - MAX_SEED_SHORTENING, 1));
}

pa_pigeonhole *pa_pigeonhole_new(const pa_scheme *scheme, unsigned ends, pa_collection shorts,
                                 bool are_targets, bool are_codes, int64_t letters,
                                 int shortening) {
    const int64_t short_letters = pa_total_length(shorts);
    /* A longer sequence has both more seeds and more diagonals per window, so it needs longer seeds
     * to keep random hits from making a window. Tests use short seeds, which make the bounds
     * tight. */
    const int64_t mean = short_letters / (int64_t)shorts.count;
    const int64_t min_search_space =
        scheme->method ? 1 << 12 : PA_MAX(1 << 15, PA_MIN(mean * mean, 1 << 22));
    const int usual = choose_seed_length(shorts, short_letters, PA_MAX(letters, min_search_space));
    const int length = PA_MAX(usual - shortening, 1);
    const size_t max_seeds = (size_t)(short_letters / length) + 1;
    const int slot_bits = pa_bits_for(max_seeds) + 1;
    const int cached_bits = PA_MIN(pa_bits_for((uint64_t)letters), 14);
    const int prefilter_bits = PA_MIN(PA_MAX(slot_bits + 4, cached_bits), 24);
    pa_pigeonhole *finder = pa_allocate_zeroed(
        1, sizeof *finder + (shorts.count + 1) * sizeof(short_sequence) + max_seeds * sizeof(seed) +
               (sizeof(int32_t) << slot_bits) + ((size_t)1 << prefilter_bits));
    if (!finder)
        return NULL;
    finder->owners = (short_sequence *)(finder + 1);
    finder->owner_count = shorts.count;
    finder->seeds = (seed *)(finder->owners + shorts.count + 1);
    finder->slots = (int32_t *)(finder->seeds + max_seeds);
    finder->prefilter = (uint8_t *)(finder->slots + ((size_t)1 << slot_bits));
    finder->slot_bits = slot_bits;
    finder->prefilter_bits = prefilter_bits;
    const int64_t affordable =
        PA_MIN((int64_t)(MAX_SEED_HITS / max_seeds), letters / MIN_LETTERS_PER_HIT);
    finder->max_hits_per_seed = (int32_t)PA_MAX(PA_MIN(affordable, MAX_HITS_PER_SEED), 4);
    memset(finder->slots, -1, sizeof(int32_t) << slot_bits);
    for (int byte = 0; byte < 256; byte++)
        finder->code_of[byte] = are_codes ? (uint8_t)byte : scheme->code_of[byte];
    pa_seed_costs_init(&finder->costs, scheme, ends, are_targets, length);
    for (size_t index = 0; index < shorts.count; index++)
        cut_seeds(finder, (int32_t)index, pa_sequence_at(shorts, index));
    return finder;
}

void pa_pigeonhole_free(pa_pigeonhole *finder) {
    if (finder)
        free(finder->hits);
    free(finder);
}

/* Records a hit for each seed that equals the k-mer ending at `end`. A seed with too many hits is a
 * repeat, and is removed from the index. */
PA_NOINLINE pa_status record_hits(pa_pigeonhole *finder, uint64_t kmer, int32_t sequence,
                                  int32_t end) {
    int32_t *const slot = &finder->slots[pa_kmer_slot(kmer, finder->slot_bits)];
    for (int32_t *link = slot; *link >= 0;) {
        seed *entry = &finder->seeds[*link];
        if (entry->kmer == kmer && ++entry->hit_count > finder->max_hits_per_seed) {
            finder->owners[entry->owner].seed_count--;
            *link = entry->next;
            continue;
        }
        if (entry->kmer == kmer) {
            seed_hit *all = pa_grow_if_full(finder->hits, sizeof *all, finder->hit_count,
                                            &finder->hit_capacity);
            if (!all)
                return PA_NO_MEMORY;
            finder->hits = all;
            all[finder->hit_count++] = (seed_hit){entry->owner, sequence, end - entry->end, *link};
        }
        link = &entry->next;
    }
    /* If the slot is now empty, the k-mer's prefilter flag can be cleared: all k-mers with that
     * flag share the slot, unless the prefilter is the smaller table. */
    if (*slot < 0 && finder->prefilter_bits >= finder->slot_bits)
        finder->prefilter[pa_kmer_slot(kmer, finder->prefilter_bits)] = 0;
    return PA_OK;
}

static pa_status scan_sequence(pa_pigeonhole *finder, pa_workspace *workspace, int32_t index,
                               pa_sequence sequence) {
    const uint8_t *letters = sequence.data, *code_of = finder->code_of,
                  *prefilter = finder->prefilter;
    const int32_t length = (int32_t)sequence.length, seed_length = finder->costs.seed_length;
    const uint64_t mask = pa_kmer_mask(seed_length);
    const int bits = finder->prefilter_bits;
    uint64_t kmer = 0;
    for (int32_t at = 0; at < length;) {
        const int32_t block = PA_MIN(length - at, LETTERS_PER_TICK);
        for (const int32_t until = at + block; at < until;) {
            kmer = pa_kmer_roll(kmer, code_of[letters[at++]]);
            if (prefilter[pa_kmer_slot(kmer & mask, bits)] && at >= seed_length)
                PA_TRY(record_hits(finder, kmer & mask, index, at));
        }
        PA_TRY(pa_tick(workspace, 16 * (int64_t)block, 0, 1));
    }
    return PA_OK;
}

static int compare_hits(const void *one, const void *other) {
    const seed_hit *a = one, *b = other;
    if (a->owner != b->owner)
        return a->owner - b->owner;
    return a->sequence != b->sequence ? a->sequence - b->sequence : a->diagonal - b->diagonal;
}

pa_status pa_pigeonhole_find_hits(pa_pigeonhole *finder, pa_workspace *workspace,
                                  pa_collection longs) {
    if (!finder->costs.loss_per_seed)
        return PA_OK;
    for (size_t index = 0; index < longs.count; index++)
        PA_TRY(scan_sequence(finder, workspace, (int32_t)index, pa_sequence_at(longs, index)));
    size_t kept = 0;
    for (size_t k = 0; k < finder->hit_count; k++)
        if (finder->seeds[finder->hits[k].seed].hit_count <= finder->max_hits_per_seed)
            finder->hits[kept++] = finder->hits[k];
    if (kept)
        qsort(finder->hits, kept, sizeof(seed_hit), compare_hits);
    for (size_t index = 0, k = 0; index <= finder->owner_count; index++) {
        while (k < kept && (size_t)finder->hits[k].owner < index)
            k++;
        finder->owners[index].first_hit = k;
    }
    return PA_OK;
}

/* The fewest intact seeds that a window must have. Asking for more raises the cutoff, but keeps
 * random hits from making windows. */
static int32_t min_intact_seeds(const short_sequence *owner) {
    return owner->seed_count < 8 ? 1 : 2 + owner->seed_count / 16;
}

/* Appends a window, or merges it with the last one if they overlap and that one's index is at least
 * `first`. Adds the newly covered letters to `*letters`. */
static pa_status add_window(pa_windows *windows, size_t first, pa_window window, int64_t *letters) {
    pa_window *last = windows->count > first ? &windows->items[windows->count - 1] : NULL;
    if (last && last->sequence == window.sequence && window.start <= last->end) {
        *letters += PA_MAX(window.end - last->end, 0);
        last->end = PA_MAX(last->end, window.end);
        return PA_OK;
    }
    pa_window *items =
        pa_grow_if_full(windows->items, sizeof *items, windows->count, &windows->capacity);
    if (!items)
        return PA_NO_MEMORY;
    windows->items = items;
    items[windows->count++] = window;
    *letters += window.end - window.start;
    return PA_OK;
}

pa_status pa_pigeonhole_windows(const pa_pigeonhole *finder, size_t index, pa_collection longs,
                                int64_t max_letters, int64_t *cutoff, pa_windows *windows) {
    const short_sequence *owner = &finder->owners[index];
    const pa_seed_costs *costs = &finder->costs;
    const int64_t provable =
        pa_max_loss_for_broken(costs, owner->seed_count - min_intact_seeds(owner));
    const int64_t wanted = *cutoff;
    *cutoff = INT64_MAX;
    if (!costs->loss_per_seed || !owner->seed_count)
        return PA_OK;
    const int64_t score = PA_MAX(wanted, owner->perfect_score - provable);
    const int64_t loss = PA_MAX(owner->perfect_score - score, 0);
    const size_t needed = (size_t)(owner->seed_count - pa_max_broken_seeds(costs, loss));
    /* All the diagonals of one alignment are within this many of each other. */
    const int64_t max_shift = pa_max_gap_letters(costs, loss);
    const size_t first_window = windows->count;
    int64_t letters = 0;
    for (size_t k = owner->first_hit; k + needed <= owner[1].first_hit; k++) {
        const seed_hit *low = &finder->hits[k], *high = low + needed - 1;
        if (low->sequence != high->sequence || high->diagonal - low->diagonal > max_shift)
            continue;
        const int64_t length = (int64_t)pa_sequence_at(longs, (size_t)low->sequence).length;
        const int64_t start = high->diagonal - max_shift,
                      end = low->diagonal + max_shift + owner->length;
        const pa_window window = {low->sequence, (int32_t)PA_MAX(start, 0),
                                  (int32_t)PA_MIN(end, length)};
        PA_TRY(add_window(windows, first_window, window, &letters));
    }
    if (letters > max_letters)
        windows->count = first_window;
    else
        *cutoff = score;
    return PA_OK;
}

bool pa_pigeonhole_supports(const pa_pair *pair) {
    const unsigned free_ends = pair->m > pair->n ? PA_FREE_QUERY_START | PA_FREE_QUERY_END
                                                 : PA_FREE_TARGET_START | PA_FREE_TARGET_END;
    const unsigned local = PA_ANY_START | PA_ANY_END;
    return ((pair->ends & free_ends) == free_ends || (pair->ends & local) == local) &&
           pair->scheme->allows_fast_kernels && !pair->scheme->positions && pair->query &&
           pair->m && pair->n && abs(pair->m - pair->n) >= 8;
}

pa_status pa_windows_for_pair(const pa_pair *pair, pa_workspace *workspace, int64_t *cutoff,
                              pa_windows *windows) {
    const bool in_query = pair->m > pair->n;
    const int64_t zero = 0, shorter = PA_MIN(pair->m, pair->n), longer = PA_MAX(pair->m, pair->n);
    const pa_collection shorts = {in_query ? pair->target : pair->query, &zero, &shorter, 1};
    const pa_collection longs = {in_query ? pair->query : pair->target, &zero, &longer, 1};
    pa_pigeonhole *finder =
        pa_pigeonhole_new(pair->scheme, pair->ends, shorts, in_query, true, longer, 0);
    pa_status status = finder ? pa_pigeonhole_find_hits(finder, workspace, longs) : PA_NO_MEMORY;
    /* Without a lower bound the windows may hold no good alignment, so they get a smaller
     * budget. */
    const bool has_bound = *cutoff > INT64_MIN || pair->scheme->method;
    const int64_t max_letters = has_bound ? (shorter + longer) / 2 : 2 * shorter + longer / 16;
    if (status == PA_OK)
        status = pa_pigeonhole_windows(finder, 0, longs, max_letters, cutoff, windows);
    if (windows->count)
        pa_note_kernel(workspace, PA_PIECES);
    pa_pigeonhole_free(finder);
    return status;
}
