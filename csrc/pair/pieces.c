#include "pair/pieces.h"

#include <stdlib.h>

#include "pair/spoiling.h"
#include "pair/words.h"

#define FEWEST_PIECES 4     /* shorter pieces are taken to get this many, up to a point */
#define MOST_SHORTENING 3   /* letters */
#define MOST_SIGHTINGS (1 << 21) /* in all; a piece that is seen too often is given up */
#define MOST_OF_ONE 512
#define LETTERS_A_SIGHTING 4096 /* of one piece; more would take as long as the table */
#define BLOCK (1 << 16) /* letters between two ticks */

typedef struct {
    uint64_t word;
    int32_t owner, end; /* its short sequence, and its end there */
    int32_t next;       /* in its slot's list, or -1 */
    int32_t sightings;
} piece;

typedef struct {
    int32_t owner, sequence;
    int32_t diagonal; /* where the short sequence would start in the long one */
    int32_t piece;
} sighting;

typedef struct {
    int64_t best_pairs;
    int32_t length, piece_count;
    size_t first_sighting;
} owner;

struct pa_pieces {
    pa_spoiling costs;
    uint8_t code_of[256];
    owner *owners; /* with one more, for the end of the sightings */
    size_t owner_count;
    piece *items;
    int32_t count, most_of_one;
    int32_t *slots;
    uint8_t *marks; /* a larger and so sparser table, which turns most words away */
    int slot_bits, mark_bits;
    sighting *sightings;
    size_t sighting_count, sighting_room;
};

/* Takes each stretch of fit letters as a piece, as soon as it is long enough. */
static void cut(pa_pieces *pieces, int32_t index, pa_sequence sequence) {
    owner *whole = &pieces->owners[index];
    const int length = pieces->costs.piece_length;
    uint64_t word = 0;
    whole->length = (int32_t)sequence.length;
    for (int32_t end = 1, fit = 0; end <= whole->length; end++) {
        const uint8_t code = pieces->code_of[((const uint8_t *)sequence.data)[end - 1]];
        whole->best_pairs += pa_best_pair_of(&pieces->costs, code);
        word = pa_roll(word, code) & pa_word_mask(length);
        fit = pa_is_fit_for_piece(&pieces->costs, code) ? fit + 1 : 0;
        if (fit < length)
            continue;
        int32_t *slot = &pieces->slots[pa_word_slot(word, pieces->slot_bits)];
        pieces->items[pieces->count] = (piece){word, index, end, *slot, 0};
        pieces->marks[pa_word_slot(word, pieces->mark_bits)] = 1;
        *slot = pieces->count++;
        whole->piece_count++;
        fit = 0;
    }
}

/* Shorter pieces prove more, but turn up by chance. These do so about once each. */
static int choose_length(pa_collection shorts, int64_t short_letters, int64_t long_letters) {
    pa_sequence sample = pa_member(shorts, 0);
    for (size_t index = 1; index < shorts.count && sample.length < PA_SAMPLED_LETTERS; index++)
        sample = pa_member(shorts, index);
    const int bits = pa_bits_for((uint64_t)long_letters) - 1;
    const int rare = pa_word_length(sample.data, sample.length, bits);
    const int64_t for_enough = short_letters / (int64_t)shorts.count / FEWEST_PIECES;
    return (int)PA_MAX(PA_MIN(for_enough, rare), PA_MAX(rare - MOST_SHORTENING, 1));
}

pa_pieces *pa_pieces_new(const pa_scheme *scheme, unsigned ends, pa_collection shorts,
                         bool are_targets, bool are_codes, int64_t letters) {
    const int64_t short_letters = pa_letters_in(shorts);
    /* Both a sequence's pieces and the diagonals of its window grow with its length, and chance
     * must not fill a window. Tests take the shortest pieces, which make their proofs tight. */
    const int64_t mean = short_letters / (int64_t)shorts.count;
    const int64_t crowd = scheme->method ? 1 << 12 : PA_MAX(1 << 15, PA_MIN(mean * mean, 1 << 22));
    const int length = choose_length(shorts, short_letters, PA_MAX(letters, crowd));
    const size_t most = (size_t)(short_letters / length) + 1;
    const int slot_bits = pa_bits_for(most) + 1;
    const int cached_bits = PA_MIN(pa_bits_for((uint64_t)letters), 14);
    const int mark_bits = PA_MIN(PA_MAX(slot_bits + 4, cached_bits), 24);
    pa_pieces *pieces = pa_zeroed(1, sizeof *pieces + (shorts.count + 1) * sizeof(owner) +
                                         most * sizeof(piece) + (sizeof(int32_t) << slot_bits) +
                                         ((size_t)1 << mark_bits));
    if (!pieces)
        return NULL;
    pieces->owners = (owner *)(pieces + 1);
    pieces->owner_count = shorts.count;
    pieces->items = (piece *)(pieces->owners + shorts.count + 1);
    pieces->slots = (int32_t *)(pieces->items + most);
    pieces->marks = (uint8_t *)(pieces->slots + ((size_t)1 << slot_bits));
    pieces->slot_bits = slot_bits;
    pieces->mark_bits = mark_bits;
    const int64_t affordable =
        PA_MIN((int64_t)(MOST_SIGHTINGS / most), letters / LETTERS_A_SIGHTING);
    pieces->most_of_one = (int32_t)PA_MAX(PA_MIN(affordable, MOST_OF_ONE), 4);
    memset(pieces->slots, -1, sizeof(int32_t) << slot_bits);
    for (int byte = 0; byte < 256; byte++)
        pieces->code_of[byte] = are_codes ? (uint8_t)byte : scheme->code_of[byte];
    pa_spoiling_init(&pieces->costs, scheme, ends, are_targets, length);
    for (size_t index = 0; index < shorts.count; index++)
        cut(pieces, (int32_t)index, pa_member(shorts, index));
    return pieces;
}

void pa_pieces_free(pa_pieces *pieces) {
    if (pieces)
        free(pieces->sightings);
    free(pieces);
}

PA_NOINLINE pa_status note_word(pa_pieces *pieces, uint64_t word, int32_t sequence, int32_t end) {
    int32_t *const slot = &pieces->slots[pa_word_slot(word, pieces->slot_bits)];
    for (int32_t *link = slot; *link >= 0;) {
        piece *seen = &pieces->items[*link];
        if (seen->word == word && ++seen->sightings > pieces->most_of_one) {
            pieces->owners[seen->owner].piece_count--;
            *link = seen->next;
            continue;
        }
        if (seen->word == word) {
            sighting *all = pa_room_for_one(pieces->sightings, sizeof *all, pieces->sighting_count,
                                            &pieces->sighting_room);
            if (!all)
                return PA_NO_MEMORY;
            pieces->sightings = all;
            all[pieces->sighting_count++] =
                (sighting){seen->owner, sequence, end - seen->end, *link};
        }
        link = &seen->next;
    }
    /* All the words of a mark share a slot, unless there are fewer marks. */
    if (*slot < 0 && pieces->mark_bits >= pieces->slot_bits)
        pieces->marks[pa_word_slot(word, pieces->mark_bits)] = 0;
    return PA_OK;
}

static pa_status find_in(pa_pieces *pieces, pa_workspace *workspace, int32_t index,
                         pa_sequence sequence) {
    const uint8_t *letters = sequence.data, *code_of = pieces->code_of, *marks = pieces->marks;
    const int32_t length = (int32_t)sequence.length, piece_length = pieces->costs.piece_length;
    const uint64_t mask = pa_word_mask(piece_length);
    const int bits = pieces->mark_bits;
    uint64_t word = 0;
    for (int32_t at = 0; at < length;) {
        const int32_t block = PA_MIN(length - at, BLOCK);
        for (const int32_t until = at + block; at < until;) {
            word = pa_roll(word, code_of[letters[at++]]);
            if (marks[pa_word_slot(word & mask, bits)] && at >= piece_length)
                PA_TRY(note_word(pieces, word & mask, index, at));
        }
        PA_TRY(pa_tick(workspace, 16 * (int64_t)block, 0, 1));
    }
    return PA_OK;
}

static int by_place(const void *one, const void *other) {
    const sighting *a = one, *b = other;
    if (a->owner != b->owner)
        return a->owner - b->owner;
    return a->sequence != b->sequence ? a->sequence - b->sequence : a->diagonal - b->diagonal;
}

pa_status pa_pieces_find(pa_pieces *pieces, pa_workspace *workspace, pa_collection longs) {
    if (!pieces->costs.each_piece)
        return PA_OK;
    for (size_t index = 0; index < longs.count; index++)
        PA_TRY(find_in(pieces, workspace, (int32_t)index, pa_member(longs, index)));
    size_t kept = 0;
    for (size_t k = 0; k < pieces->sighting_count; k++)
        if (pieces->items[pieces->sightings[k].piece].sightings <= pieces->most_of_one)
            pieces->sightings[kept++] = pieces->sightings[k];
    if (kept)
        qsort(pieces->sightings, kept, sizeof(sighting), by_place);
    for (size_t index = 0, k = 0; index <= pieces->owner_count; index++) {
        while (k < kept && (size_t)pieces->sightings[k].owner < index)
            k++;
        pieces->owners[index].first_sighting = k;
    }
    return PA_OK;
}

/* How many pieces to ask for at least. More prove less, but keep chance from making windows. */
static int32_t fewest_whole(const owner *whole) {
    return whole->piece_count < 8 ? 1 : 2 + whole->piece_count / 16;
}

/* Adds a window, or widens the last of those from `first` on. Counts the new letters. */
static pa_status add_window(pa_windows *windows, size_t first, pa_window window, int64_t *letters) {
    pa_window *last = windows->count > first ? &windows->items[windows->count - 1] : NULL;
    if (last && last->sequence == window.sequence && window.start <= last->end) {
        *letters += PA_MAX(window.end - last->end, 0);
        last->end = PA_MAX(last->end, window.end);
        return PA_OK;
    }
    pa_window *items =
        pa_room_for_one(windows->items, sizeof *items, windows->count, &windows->room);
    if (!items)
        return PA_NO_MEMORY;
    windows->items = items;
    items[windows->count++] = window;
    *letters += window.end - window.start;
    return PA_OK;
}

pa_status pa_pieces_windows(const pa_pieces *pieces, size_t index, pa_collection longs,
                            int64_t most_letters, int64_t *least, pa_windows *windows) {
    const owner *whole = &pieces->owners[index];
    const pa_spoiling *costs = &pieces->costs;
    const int64_t provable = pa_loss_within(costs, whole->piece_count - fewest_whole(whole));
    const int64_t wanted = *least;
    *least = INT64_MAX;
    if (!costs->each_piece || !whole->piece_count)
        return PA_OK;
    const int64_t score = PA_MAX(wanted, whole->best_pairs - provable);
    const int64_t loss = PA_MAX(whole->best_pairs - score, 0);
    const size_t needed = (size_t)(whole->piece_count - pa_most_spoiled(costs, loss));
    /* All the diagonals of one alignment are within this many of each other. */
    const int64_t drift = pa_most_gap_letters(costs, loss);
    const size_t first_window = windows->count;
    int64_t letters = 0;
    for (size_t k = whole->first_sighting; k + needed <= whole[1].first_sighting; k++) {
        const sighting *low = &pieces->sightings[k], *high = low + needed - 1;
        if (low->sequence != high->sequence || high->diagonal - low->diagonal > drift)
            continue;
        const int64_t length = (int64_t)pa_member(longs, (size_t)low->sequence).length;
        const int64_t start = high->diagonal - drift, end = low->diagonal + drift + whole->length;
        const pa_window window = {low->sequence, (int32_t)PA_MAX(start, 0),
                                  (int32_t)PA_MIN(end, length)};
        PA_TRY(add_window(windows, first_window, window, &letters));
    }
    if (letters > most_letters)
        windows->count = first_window;
    else
        *least = score;
    return PA_OK;
}

bool pa_pieces_serve(const pa_pair *pair) {
    const unsigned free_ends = pair->m > pair->n ? PA_FREE_QUERY_START | PA_FREE_QUERY_END
                                                 : PA_FREE_TARGET_START | PA_FREE_TARGET_END;
    const unsigned local = PA_ANY_START | PA_ANY_END;
    return ((pair->ends & free_ends) == free_ends || (pair->ends & local) == local) &&
           pair->scheme->plain && !pair->scheme->positions && pair->query && pair->m && pair->n &&
           abs(pair->m - pair->n) >= 8;
}

pa_status pa_windows_for_pair(const pa_pair *pair, pa_workspace *workspace, int64_t *least,
                              pa_windows *windows) {
    const bool in_query = pair->m > pair->n;
    const int64_t zero = 0, shorter = PA_MIN(pair->m, pair->n), longer = PA_MAX(pair->m, pair->n);
    const pa_collection shorts = {in_query ? pair->target : pair->query, &zero, &shorter, 1};
    const pa_collection longs = {in_query ? pair->query : pair->target, &zero, &longer, 1};
    pa_pieces *pieces = pa_pieces_new(pair->scheme, pair->ends, shorts, in_query, true, longer);
    pa_status status = pieces ? pa_pieces_find(pieces, workspace, longs) : PA_NO_MEMORY;
    /* Without a known score the windows may all be solved in vain. */
    const bool is_sure = *least > INT64_MIN || pair->scheme->method;
    const int64_t most_letters = is_sure ? (shorter + longer) / 2 : 2 * shorter + longer / 16;
    if (status == PA_OK)
        status = pa_pieces_windows(pieces, 0, longs, most_letters, least, windows);
    if (windows->count)
        pa_note_kernel(workspace, PA_PIECES);
    pa_pieces_free(pieces);
    return status;
}
