#include "core/word_table.h"

#include <stdlib.h>
#include <string.h>

bool pa_word_table_init(pa_word_table *table, int slot_bits, bool is_hashed) {
    *table = (pa_word_table){.slot_bits = slot_bits, .is_hashed = is_hashed};
    table->slots = pa_allocate_zeroed(((size_t)1 << slot_bits) + 1, sizeof *table->slots);
    return table->slots;
}

bool pa_word_table_place(pa_word_table *table, bool keeps_words) {
    const size_t slots = (size_t)1 << table->slot_bits;
    uint64_t entries = 0;
    uint32_t longest = 0;
    for (size_t slot = 0; slot <= slots; slot++) {
        longest = PA_MAX(longest, table->slots[slot]);
        table->slots[slot] = (uint32_t)(entries += table->slots[slot]);
    }
    table->longest_slot = longest;
    if (entries > UINT32_MAX)
        return false;
    if (keeps_words && !(table->words = pa_allocate(entries * sizeof *table->words + 1)))
        return false;
    const size_t presence_words = (slots << PA_PRESENCE_BITS) / 64 + 1;
    if (table->is_hashed && !(table->presence = pa_allocate_zeroed(presence_words, 8)))
        return false;
    if (!(table->values = pa_allocate((entries + PA_SPARE_VALUES) * sizeof *table->values)))
        return false;
    memset(table->values + entries, 0, PA_SPARE_VALUES * sizeof *table->values);
    return true;
}

void pa_word_table_free(pa_word_table *table) {
    free(table->slots);
    free(table->values);
    free(table->words);
    free(table->presence);
}
