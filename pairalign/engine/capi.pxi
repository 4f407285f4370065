# The table of functions through which other extensions call the core; see pairalign_api.h.

from cpython.pycapsule cimport PyCapsule_New

from pairalign.capi cimport PA_API_CAPSULE, pa_aligner, pa_api


cdef int view_aligner(object aligner, pa_aligner *view) except -1:
    solver = getattr(aligner, "_solver", None)
    if solver is None or type(solver.engine) is not NativeEngine:
        raise TypeError("the C interface needs an Aligner on a C back end, with no gap function")
    if solver.tracer is not solver.engine:
        raise TypeError("the C interface needs an Aligner with gap_side='left'")
    cdef NativeEngine engine = solver.engine
    view.scheme = engine.scheme
    view.backend = <pa_backend><int>backend_numbers[aligner.backend]
    view.whole = engine.whole
    view.scale = engine.scale
    return 0


cdef pa_api api_table = pa_api(
    sizeof(pa_api), view_aligner, pa_workspace_new, pa_workspace_free, pa_targets_new,
    pa_targets_free, pa_score, pa_align, pa_scan,
)
api = PyCapsule_New(&api_table, PA_API_CAPSULE, NULL)
