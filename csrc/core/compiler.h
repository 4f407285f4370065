/* What differs between compilers and processors. */
#ifndef PA_COMPILER_H
#define PA_COMPILER_H

/* Kernels take the lane width and their variant as ordinary arguments. Forced inlining turns
 * those into constants, so each call site gets its own branch-free copy. */
#if defined(_MSC_VER) && !defined(__clang__)
#define PA_INLINE static __forceinline
#define PA_NOINLINE static __declspec(noinline)
#else
#define PA_INLINE static inline __attribute__((always_inline, unused))
#define PA_NOINLINE static __attribute__((noinline))
#endif

#if defined(__x86_64__) || defined(_M_X64)
#define PA_X86 1
#elif (defined(__aarch64__) && !defined(__AARCH64EB__)) || defined(_M_ARM64)
#define PA_ARM 1
#endif

/* Code between these two may use an instruction set beyond the baseline. That needs no compiler
 * flag, so nothing else in the library can pick the instructions up by accident. */
#define PA_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define PA_TARGET_BEGIN(set) \
    PA_PRAGMA(clang attribute push(__attribute__((target(set))), apply_to = function))
#define PA_TARGET_END PA_PRAGMA(clang attribute pop)
#elif defined(__GNUC__)
#define PA_TARGET_BEGIN(set) PA_PRAGMA(GCC push_options) PA_PRAGMA(GCC target(set))
#define PA_TARGET_END PA_PRAGMA(GCC pop_options)
#else
#define PA_TARGET_BEGIN(set)
#define PA_TARGET_END
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
PA_INLINE int pa_trailing_zeros(unsigned long long bits) {
    unsigned long count;
    _BitScanForward64(&count, bits);
    return (int)count;
}
PA_INLINE int pa_count_ones(unsigned long long bits) {
    int count = 0;
    for (; bits; bits &= bits - 1)
        count++;
    return count;
}
PA_INLINE void pa_prefetch(const void *address) { (void)address; }
#else
PA_INLINE int pa_trailing_zeros(unsigned long long bits) { return __builtin_ctzll(bits); }
PA_INLINE int pa_count_ones(unsigned long long bits) { return __builtin_popcountll(bits); }
PA_INLINE void pa_prefetch(const void *address) { __builtin_prefetch(address); }
#endif

/* Put before a loop in which no iteration reads what another writes, so that the compiler can
 * vectorise it without checking for aliasing. */
#if defined(__clang__)
#define PA_INDEPENDENT_ITERATIONS PA_PRAGMA(clang loop vectorize(assume_safety))
#elif defined(__GNUC__)
#define PA_INDEPENDENT_ITERATIONS PA_PRAGMA(GCC ivdep)
#else
#define PA_INDEPENDENT_ITERATIONS
#endif

#define PA_MIN(a, b) ((a) < (b) ? (a) : (b))
#define PA_MAX(a, b) ((a) > (b) ? (a) : (b))

#define PA_TRY(call)                    \
    do {                                \
        const pa_status tried = (call); \
        if (tried != PA_OK)             \
            return tried;               \
    } while (0)

#endif
