/* The lookup table of the queries' words (k-mers), and the score tables for ungapped extension. */
#ifndef PA_WORD_INDEX_H
#define PA_WORD_INDEX_H

#include "core/encoded_pair.h"
#include "core/word_table.h"
#include "seeded/seeded.h"

#define PA_SENTINEL PA_SEEDED_LETTERS /* the code between sequences, which ends any extension */
/* An extension takes this many letters at a time, so at least this many sentinels surround a
 * sequence. */
#define PA_STRIDE 4
#define PA_STEP_SCALE 512
#define PA_NO_SEED 0xff
#define PA_MAX_WORD_GAINS 4 /* a FASTA diagonal's score is capped at this many words */

typedef struct {
    int32_t start, length; /* in `codes` */
    pa_seed_limits limits;
} pa_seeded_query;

struct pa_seed_index {
    pa_scheme scheme, xdrop_scheme; /* `xdrop_scheme` adds the X-drop of gapped extension */
    pa_seeding seeding;          /* in the scheme's own unit */
    int32_t scores[PA_SENTINEL + 1][PA_SENTINEL + 1];
    /* Each entry is a score times PA_STEP_SCALE, less 1. So one sum holds both an extension's score
     * and its length, and of two extensions with equal scores the shorter has the larger sum. */
    int64_t steps[(PA_SENTINEL + 1) * (PA_SENTINEL + 1)];
    uint8_t digit_of[PA_SENTINEL + 1]; /* by code: its digit in a word, or PA_NO_SEED */
    int digit_bits;
    int64_t min_hsp_score; /* no query needs an HSP that scores less */

    pa_seeded_query *queries;
    size_t query_count;
    uint8_t *codes;      /* all the queries, with sentinels on each side of each */
    uint16_t *step_rows; /* by position in `codes`: where its row of `steps` starts */
    int32_t *query_of;   /* by position in `codes`: the query's index */
    int32_t code_count;

    pa_word_table table; /* each value is where a word ends, counted back from the end of `codes` */
};

#endif
