/* Checks the pairs within a few edits, and the distance up to a limit, against the whole table.
 *
 * Usage: close_pairs_driver ROUNDS [FIRST_SEED].
 */
#include "batch/close_pairs.h"
#include "pair/few_edits.h"
#include "rounds.h"

#define COUNT 6
#define LONGEST 700

static test_scheme scheme;
static uint8_t letters[COUNT * 2 * LONGEST];
static int64_t offsets[COUNT + 1];
static const pa_collection sequences = {letters, offsets, offsets + 1, COUNT};

/* Copies of one sequence, each with about this many edits of mostly one kind. */
static void make_sequences(int length, int edits) {
    const pa_sequence model = random_sequence(&scheme, length);
    for (int index = 0; index < COUNT; index++) {
        uint8_t *own = letters + offsets[index];
        int size = length;
        memcpy(own, model.data, model.length);
        for (int left = index ? between(edits / 2, edits) : 0, usual = between(0, 2); left--;) {
            const int at = between(0, size), kind = one_in(4) ? between(0, 2) : usual;
            const int taken = kind != 0 && at < size, added = kind != 1;
            memmove(own + at + added, own + at + taken, (size_t)(size - at - taken));
            size += added - taken;
            if (added)
                own[at] = (uint8_t)between(0, scheme.alphabet - 1);
        }
        offsets[index + 1] = offsets[index] + size;
    }
    free((void *)model.data);
}

static pa_status find_pairs(const pa_scheme *tested, pa_workspace *workspace, int max_edits,
                            const pa_close_request *requests, pa_close_pairs *found) {
    pa_piece_index *index = pa_piece_index_new(tested, sequences, max_edits);
    pa_status status = index ? PA_OK : PA_NO_MEMORY;
    for (size_t next = 0; next < COUNT && status == PA_OK;)
        status = pa_find_close_pairs(index, workspace, sequences, requests, found->count + 4, &next,
                                     found);
    pa_piece_index_free(index);
    return status;
}

/* Returns the number of close pairs. */
static long run_round(void) {
    const bool is_long = one_in(100);
    const int max_edits = is_long ? between(60, 130) : between(0, 6);
    scheme.alphabet = PICK(2, 4, 20, 20);
    for (int byte = 0; byte < 256; byte++)
        scheme.code_of[byte] = (uint8_t)byte;
    scheme.options = (pa_options){.backend = PA_SCALAR, .whole = true, .code_of = scheme.code_of,
                                  .mismatch = -1, .gap_open = 1, .gap_extend = 1, .band = -1,
                                  .xdrop = -1, .max_memory = 1 << 26};
    make_sequences(is_long ? between(300, LONGEST) : between(0, 40), max_edits + 1);
    pa_scheme *reference = pa_scheme_new(&scheme.options);
    do
        scheme.options.backend = (pa_backend)between(0, PA_SCALAR);
    while (!pa_backend_usable(scheme.options.backend));
    pa_scheme *tested = pa_scheme_new(&scheme.options);
    pa_workspace *workspace = pa_workspace_new();
    pa_close_request requests[COUNT];
    for (int query = 0; query < COUNT; query++)
        requests[query] =
            (pa_close_request){PICK(max_edits, between(0, max_edits)), between(0, 1), COUNT};
    pa_close_pairs found = {0};
    for (long spared = seed % 8 ? -1 : 0;; spared++) {
        pa_workspace_trim(workspace, 0);
        found.count = 0;
        allocations_left = spared;
        const pa_status status = find_pairs(tested, workspace, max_edits, requests, &found);
        const bool failed = spared >= 0 && allocations_left < 0;
        allocations_left = -1;
        require(status == (failed ? PA_NO_MEMORY : PA_OK), "the status");
        if (!failed)
            break;
    }
    size_t expected = 0;
    for (int query = 0; query < COUNT; query++) {
        for (int target = 0; target < COUNT; target++) {
            const pa_sequence one = pa_sequence_at(sequences, query);
            const pa_sequence other = pa_sequence_at(sequences, target);
            const int32_t limit = (int32_t)requests[query].max_edits;
            pa_value score;
            int32_t distance;
            pa_score(reference, workspace, one, other, &score);
            pa_edit_distance_within(tested, workspace, one, other, limit, &distance);
            require(distance == PA_MIN(-score.whole, limit + 1), "a distance differs");
            bool is_missing = distance <= limit && target >= requests[query].first_target;
            expected += is_missing;
            for (size_t k = 0; k < found.count; k++)
                is_missing &= found.items[k].query != query || found.items[k].target != target ||
                              found.items[k].distance != distance;
            require(!is_missing, "a pair is lost");
        }
    }
    require(found.count == expected, "a pair is false");
    free(found.items);
    pa_workspace_free(workspace);
    pa_scheme_free(tested);
    pa_scheme_free(reference);
    return (long)expected;
}

int main(int count, char **arguments) {
    const long found = run_rounds(count, arguments, run_round);
    printf("the pieces find all of %ld close pairs\n", found);
    return !found;
}
