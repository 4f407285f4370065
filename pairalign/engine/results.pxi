# Builds an `Alignment` as `make_alignment` does, by filling its slots directly. In Python that step
# takes a sixth of the time of aligning a short pair.

cdef extern from "Python.h":
    ctypedef struct PyTypeObject:
        object (*tp_alloc)(PyTypeObject *, Py_ssize_t)
        int (*tp_descr_set)(object, object, object) except -1
    PyTypeObject *Py_TYPE(object)
    str PyUnicode_Substring(object text, Py_ssize_t start, Py_ssize_t end)


cdef inline subsequence(sequence, Py_ssize_t start, Py_ssize_t end):
    if type(sequence) is str:
        return PyUnicode_Substring(sequence, start, end)
    return sequence[start:end]


cdef inline int fill_slot(slot, owner, value) except -1:
    return Py_TYPE(slot).tp_descr_set(slot, owner, value)


@cython.final
cdef class AlignmentMaker:
    cdef NativeEngine engine
    cdef bint screens
    cdef type kind
    cdef object marking, raw_slot, query_slot, target_slot, lengths_slot, marking_slot

    def __cinit__(self, NativeEngine engine not None, bint screens, slots, marking):
        self.engine, self.screens, self.marking = engine, screens, marking
        self.raw_slot, self.query_slot, self.target_slot = slots[:3]
        self.lengths_slot, self.marking_slot = slots[3:]
        self.kind = self.raw_slot.__objclass__

    def align(self, query, target):
        cdef tuple raw = self.engine.align_pair(query, target, None, self.screens)
        if raw is None:
            return None
        made = (<PyTypeObject *>self.kind).tp_alloc(<PyTypeObject *>self.kind, 0)
        fill_slot(self.raw_slot, made, raw)
        fill_slot(self.query_slot, made, subsequence(query, raw[1], raw[2]))
        fill_slot(self.target_slot, made, subsequence(target, raw[3], raw[4]))
        fill_slot(self.lengths_slot, made, (len(query), len(target)))
        fill_slot(self.marking_slot, made, self.marking)
        return made
