/* An extension that calls every function of the table. */
#define PY_SSIZE_T_CLEAN
#include "pairalign_api.h"

static double unscaled(pa_aligner core, pa_value value) {
    return core.whole ? (double)value.whole / core.scale : value.real;
}

/* Returns the statuses of score, align and scan, and then their results. */
static PyObject *call_all(PyObject *module, PyObject *arguments) {
    PyObject *aligner;
    const char *query, *target;
    Py_ssize_t m, n;
    pa_aligner core;
    const pa_api *api = pa_import();
    if (!api || !PyArg_ParseTuple(arguments, "Os#s#", &aligner, &query, &m, &target, &n) ||
        api->view(aligner, &core) < 0)
        return NULL;

    /* The scan's targets are the whole target and its first half. */
    int64_t starts[] = {0, 0}, query_end[] = {m}, target_ends[] = {n, n / 2};
    pa_collection queries = {(const uint8_t *)query, starts, query_end, 1};
    pa_collection members = {(const uint8_t *)target, starts, target_ends, 2};
    pa_sequence one = {query, (size_t)m, false}, other = {target, (size_t)n, false};
    pa_workspace *workspace = api->workspace_new();
    pa_targets *targets = api->targets_new(core.backend, members);
    if (!workspace || !targets)
        return PyErr_NoMemory();

    pa_value score = {0}, scores[2] = {{0}, {0}};
    pa_alignment found = {0};
    int scored = api->score(core.scheme, workspace, one, other, &score);
    int scanned = api->scan(core.scheme, workspace, queries, targets, 0, 1, scores);
    int aligned = api->align(core.scheme, workspace, one, other, &found);
    PyObject *result = Py_BuildValue(
        "[iii]d[dLLLLs#L][dd]", scored, aligned, scanned, unscaled(core, score),
        unscaled(core, found.score), (long long)found.query_start, (long long)found.query_end,
        (long long)found.target_start, (long long)found.target_end, found.cigar,
        (Py_ssize_t)found.cigar_length, (long long)found.positives, unscaled(core, scores[0]),
        unscaled(core, scores[1]));
    api->targets_free(targets);
    api->workspace_free(workspace);
    return result;
}

static PyMethodDef methods[] = {{"call_all", call_all, METH_VARARGS, NULL}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "calls_table", NULL, -1, methods};

PyMODINIT_FUNC PyInit_calls_table(void) { return PyModule_Create(&definition); }
