/* The C core for other Python extensions. There is nothing to link: the functions come in a table.
 *
 * pairalign.h documents them. All but `view` run without the GIL. New ones are only ever appended.
 */
#ifndef PAIRALIGN_API_H
#define PAIRALIGN_API_H

#include <Python.h>

#include "pairalign.h"

#define PA_API_CAPSULE "pairalign.engine._native.api"

/* The inside of an Aligner, valid while that lives. */
typedef struct {
    const pa_scheme *scheme;
    pa_backend backend;
    bool whole;   /* scores are in `pa_value.whole`, or else in `real` */
    double scale; /* whole scores are the user's times this; 1 without decimals */
} pa_aligner;

typedef struct {
    size_t size; /* of this table */
    /* Returns 0, or -1 with an exception set. */
    int (*view)(PyObject *aligner, pa_aligner *view);
    pa_workspace *(*workspace_new)(void);
    void (*workspace_free)(pa_workspace *);
    pa_targets *(*targets_new)(pa_backend, pa_collection);
    void (*targets_free)(pa_targets *);
    pa_status (*score)(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence, pa_value *);
    pa_status (*align)(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence, pa_alignment *);
    pa_status (*scan)(const pa_scheme *, pa_workspace *, pa_collection, const pa_targets *, double,
                      double, pa_value *);
} pa_api;

/* Returns the table, or NULL with an exception set. */
static inline const pa_api *pa_import(void) {
    PyObject *module = PyImport_ImportModule("pairalign.engine._native");
    if (!module)
        return NULL;
    Py_DECREF(module);
    const pa_api *api = (const pa_api *)PyCapsule_Import(PA_API_CAPSULE, 0);
    if (api && api->size < sizeof *api) {
        PyErr_SetString(PyExc_ImportError, "this extension was built for a newer pairalign");
        return NULL;
    }
    return api;
}

#endif
