/* Checks that the identity filter's windows hold every alignment within the limits.
 *
 * Usage: identity_filter_driver ROUNDS [FIRST_SEED]. Each round writes an alignment out into a text
 * of letters that seed nothing, so that no chance hit can make up for a wrong bound. Most have as
 * many edits as the limit allows, each in a seed of its own.
 */
#include "batch/identity_filter.h"
#include "rounds.h"

#define MAX_GENE 120
#define MAX_TEXT 2000
#define FILLER 99 /* a letter that matches nothing */

typedef struct {
    uint8_t letters[MAX_TEXT];
    int length, start, end; /* the last two are the alignment's */
} test_text;

static void add_filler(test_text *text, int count) {
    while (count--)
        text->letters[text->length++] = FILLER;
}

/* Writes the gene's letters from `start` to `end` into the text, with as many edits as fit. An edit
 * inserts a letter, or with `mixed` may also replace or delete one. */
static void write_alignment(test_text *text, const uint8_t *gene, int start, int end,
                            double identity, int seed_length, bool mixed) {
    int inserted[MAX_GENE] = {0}, kinds[MAX_GENE] = {0}, matches = end - start, edits = 0;
    const int style = between(0, 4); /* in one place, at either end, or twice spread over seeds */
    const int places[] = {between(start, end - 1), start, end - 1};
    for (int next_seed = (start + seed_length - 1) / seed_length * seed_length;; edits++) {
        const int kind = mixed ? between(0, 2) : 0;
        int at = places[style % 3];
        if (style > 2 && next_seed + seed_length <= end) {
            at = next_seed + (seed_length > 1);
            next_seed += seed_length;
        }
        const int loses_match = kind && !kinds[at];
        if ((double)(matches - loses_match) / (matches - loses_match + edits + 1) < identity)
            break;
        matches -= loses_match;
        if (loses_match)
            kinds[at] = kind;
        else
            inserted[at]++;
    }
    text->start = text->length;
    for (int at = start; at < end; at++) {
        add_filler(text, inserted[at] + (kinds[at] == 1));
        if (!kinds[at])
            text->letters[text->length++] = gene[at];
    }
    text->end = text->length;
}

/* Returns 1 if the round had an alignment to hold, and else 0. */
static long run_round(void) {
    uint8_t class_of[256], gene[MAX_GENE];
    const int bits = PICK(2, 4), length = between(1, MAX_GENE);
    for (int byte = 0; byte < 256; byte++)
        class_of[byte] = byte == FILLER ? PA_MATCHES_NOTHING : (uint8_t)(byte % (1 << bits));
    const pa_identity_filter filter = {PICK(100, 95, 90, 90, 80, 75, between(60, 99)) / 100.0,
                                       class_of, bits, PICK(1, 1, 1, 5, 64)};
    const int64_t min_span = PICK(length, between(1, length)), ends[] = {0, length};
    const int64_t chosen = pa_choose_gene_seeds(&filter, length, min_span);
    const int64_t seed_length = chosen && one_in(4) ? chosen : between(1, PA_INDEXED_BITS / bits);
    const bool has_proof = pa_min_exact_seeds(filter.min_identity, min_span, (int)seed_length) > 0;
    require(has_proof || seed_length != chosen, "a seed length without a proof was chosen");
    if (!has_proof)
        return 0;
    for (int at = 0; at < length; at++)
        gene[at] = (uint8_t)between(0, 19);
    const int span = PICK((int)min_span, length, between((int)min_span, length));
    const int start = between(0, length - span);
    test_text text = {.length = 0};
    add_filler(&text, PICK(0, between(0, 300)));
    write_alignment(&text, gene, start, start + span, filter.min_identity, (int)seed_length,
                    one_in(4));
    add_filler(&text, PICK(0, between(0, 300)));

    const pa_sequence genes = own_copy(gene, length), letters = own_copy(text.letters, text.length);
    pa_workspace *workspace = pa_workspace_new();
    pa_gene_windows windows = {0};
    for (long spared = 0; spared < 8; spared++) {
        pa_workspace_trim(workspace, 0);
        windows.count = 0;
        allocations_left = seed % 16 ? -1 : spared;
        const pa_status status =
            pa_find_gene_windows(&filter, workspace, (pa_collection){genes.data, ends, ends + 1, 1},
                                 &min_span, &seed_length, letters, &windows);
        const bool failed = seed % 16 == 0 && allocations_left < 0;
        allocations_left = -1;
        require(status == (failed ? PA_NO_MEMORY : PA_OK), "the status");
        if (!failed)
            break;
    }
    bool is_held = false;
    for (size_t k = 0; k < windows.count; k++) {
        const pa_gene_window window = windows.items[k];
        require(window.start >= (k ? windows.items[k - 1].end : 0) && window.end <= text.length,
                "a window is out of place");
        is_held |= window.start <= text.start && text.end <= window.end;
    }
    require(is_held, "an alignment is lost");
    pa_workspace_free(workspace);
    free(windows.items);
    free((void *)genes.data);
    free((void *)letters.data);
    return 1;
}

int main(int count, char **arguments) {
    const long held = run_rounds(count, arguments, run_round);
    printf("the identity filter's windows hold %ld alignments\n", held);
    return !held;
}
