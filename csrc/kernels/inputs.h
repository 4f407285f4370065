/* The types that the kernels take. A back end includes this before it turns on its instructions. */
#include "batch/lanes.h"
#include "pair/difference.h"
#include "pair/edits.h"
#include "pair/general.h"
#include "pair/striped.h"
#include "pair/tabulate.h"
