/* Which back ends this processor can run. Compiled for the baseline CPU. */
#include "core/backend.h"

#ifdef PA_X86
#if defined(_MSC_VER) && !defined(__clang__)
#include <immintrin.h>
#include <intrin.h>
static void cpuid(unsigned leaf, unsigned out[4]) { __cpuidex((int *)out, (int)leaf, 0); }
static uint64_t saved_registers(void) { return _xgetbv(0); }
#else
#include <cpuid.h>
static void cpuid(unsigned leaf, unsigned out[4]) {
    __cpuid_count(leaf, 0, out[0], out[1], out[2], out[3]);
}
/* Reads XCR0, which says which registers the operating system saves. */
static uint64_t saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (uint64_t)high << 32 | low;
}
#endif

static bool has_all(uint64_t flags, uint64_t wanted) { return (flags & wanted) == wanted; }

static bool simd_usable(pa_backend backend) {
    enum { EAX, EBX, ECX };
    enum { SSSE3 = 1 << 9, SSE41 = 1 << 19, OSXSAVE = 1 << 27, AVX = 1 << 28 }; /* leaf 1, ECX */
    enum { AVX2 = 1 << 5, AVX512F = 1 << 16, AVX512BW = 1 << 30 };              /* leaf 7, EBX */
    enum { YMM_STATE = 0x06, ZMM_STATE = 0xe6 };                                /* XCR0 */
    unsigned highest[4], basic[4], extended[4];
#ifdef PA_EMULATE_AVX512
    if (backend == PA_AVX512)
        return true;
#endif
    cpuid(0, highest);
    cpuid(1, basic);
    if (backend == PA_SSE41)
        return has_all(basic[ECX], SSSE3 | SSE41);
    if (backend == PA_NEON || highest[EAX] < 7 || !has_all(basic[ECX], OSXSAVE | AVX))
        return false;
    cpuid(7, extended);
    /* The operating system must also save the wide registers. */
    if (backend == PA_AVX2)
        return has_all(extended[EBX], AVX2) && has_all(saved_registers(), YMM_STATE);
    const unsigned avx512vl = 1u << 31; /* too large for an enum */
    return has_all(extended[EBX], AVX2 | AVX512F | AVX512BW | avx512vl) &&
           has_all(saved_registers(), ZMM_STATE);
}
#elif defined(PA_ARM)
static bool simd_usable(pa_backend backend) { return backend == PA_NEON; }
#else
static bool simd_usable(pa_backend backend) {
    (void)backend;
    return false;
}
#endif

bool pa_is_intel(void) {
#ifdef PA_X86
    enum { GENU = 0x756e6547 }; /* leaf 0, EBX: how the vendor's name starts */
    static unsigned vendor[4];  /* kept, because CPUID is slow in a virtual machine */
    if (!vendor[1])
        cpuid(0, vendor);
    return vendor[1] == GENU;
#else
    return false;
#endif
}

bool pa_backend_usable(pa_backend backend) { return backend == PA_SCALAR || simd_usable(backend); }

const char *pa_backend_name(pa_backend backend) {
    static const char *const names[PA_BACKEND_COUNT] = {"avx512", "avx2", "sse41", "neon",
                                                        "scalar"};
    return names[backend];
}

const pa_kernels *pa_kernels_of(pa_backend backend) {
    switch (backend) {
#if defined(PA_X86)
    case PA_AVX512:
        return &pa_avx512_kernels;
    case PA_AVX2:
        return &pa_avx2_kernels;
    case PA_SSE41:
        return &pa_sse41_kernels;
#elif defined(PA_ARM)
    case PA_NEON:
        return &pa_neon_kernels;
#endif
    default:
        return NULL;
    }
}
