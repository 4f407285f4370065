/* Measures of how much of an alignment's score is explained by biased composition or repeats, for
 * composition-based statistics. pairalign/homology/statistics/measures.py is the Python twin, and
 * says what each measure means. */
#ifndef PA_COMPOSITION_H
#define PA_COMPOSITION_H

#include "pairalign.h"

#define PA_FLANK 100        /* no letter further than this from the alignment is read */
#define PA_MAX_LETTERS 132  /* ASCII and two codes more, rounded up */
#define PA_ODDS_UNIT 4096

/* The tables of a scoring's odds ratios. Each matrix has `letters` rows and columns, which is a
 * multiple of 4. Code 0 stands for the positions beyond a sequence's ends. */
typedef struct {
    int letters, level_count;
    double pseudocounts;
    const uint8_t *code_of;    /* for each byte */
    const uint8_t *is_counted; /* whether a code is part of a composition */
    const double *background;  /* each code's frequency in a random sequence */
    const double *levels;      /* the distinct scores, times the background's ungapped lambda */
    const int32_t *level_of;   /* a row for each query code */
    /* exp(level), with a row for each query code; then the same with a row for each target code. */
    const double *odds;
    const int32_t *whole_odds; /* those times PA_ODDS_UNIT, from 1 to its square */
} pa_odds;

typedef struct {
    double lambda_ratio, surroundings, neighbourhood, repeats, helix;
} pa_measures;

/* Computes the measures of one alignment of two byte sequences. Only its positions and CIGAR are
 * read. Returns PA_BAD_LETTER if those do not fit each other and the sequences. */
pa_status pa_measure_composition(const pa_odds *tables, pa_workspace *workspace, pa_sequence query,
                                 pa_sequence target, const pa_alignment *alignment,
                                 pa_measures *measures);

#endif
