/* Traceback for a long pair with free ends: find them first, then align what lies between. */
#ifndef PA_FREE_ENDS_H
#define PA_FREE_ENDS_H

#include "core/path.h"

/* The pair must suit the striped kernel. */
pa_status pa_trace_free_ends(const pa_pair *pair, pa_workspace *workspace,
                             pa_lower_bound lower_bound, pa_best *best, pa_path *path);

#endif
