/* A lookup table from words (k-mers or spaced seeds) to their positions.
 *
 * It is filled by a counting sort: add every entry, call `pa_word_table_place`, and add them all
 * again. A slot's entries are then in the reverse of the order in which they were added.
 */
#ifndef PA_WORD_TABLE_H
#define PA_WORD_TABLE_H

#include "core/workspace.h"

#define PA_PRESENCE_BITS 4 /* how many more bits a hash has than a slot number */
#define PA_SPARE_VALUES 4  /* after the last one, so that a reader may take several at a time */

typedef struct {
    int slot_bits;
    bool is_hashed;  /* or else each word is its own slot number */
    uint32_t *slots; /* the entries of a slot run from `slots[slot]` to `slots[slot + 1]` */
    uint32_t *values;   /* by entry; NULL while the entries are being counted */
    uint64_t *words;    /* by entry, if they are kept to tell apart the words of one slot */
    uint64_t *presence; /* if hashed, a bit for each hash that occurs: it stays in the cache */
    uint32_t longest_slot;
} pa_word_table;

/* These return false if memory runs out. The table must be freed in any case. */
bool pa_word_table_init(pa_word_table *table, int slot_bits, bool is_hashed);
bool pa_word_table_place(pa_word_table *table, bool keeps_words);
void pa_word_table_free(pa_word_table *table);

PA_INLINE size_t pa_hash_of(const pa_word_table *table, uint64_t word) {
    return (size_t)(word * 0x9e3779b97f4a7c15u >> (64 - table->slot_bits - PA_PRESENCE_BITS));
}

/* Pass `is_hashed` as a constant where the speed matters. */
PA_INLINE size_t pa_slot_of(const pa_word_table *table, bool is_hashed, uint64_t word) {
    return is_hashed ? pa_hash_of(table, word) >> PA_PRESENCE_BITS : (size_t)word;
}

PA_INLINE void pa_word_table_add(const pa_word_table *table, uint64_t word, uint32_t value) {
    uint32_t *slot = &table->slots[pa_slot_of(table, table->is_hashed, word)];
    if (!table->values) {
        ++*slot;
        return;
    }
    const uint32_t entry = --*slot;
    table->values[entry] = value;
    if (table->words)
        table->words[entry] = word;
    if (table->is_hashed) {
        const size_t hash = pa_hash_of(table, word);
        table->presence[hash / 64] |= (uint64_t)1 << hash % 64;
    }
}

#endif
