/* Each subject keeps its hot loops in a table of kernels. The plain C version of a kernel is its
 * specification, and a vector version must give the same bytes. No output may overlap an input
 * unless the kernel says so. */
#pragma once

#include <stdbool.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_AVX2 1
#else
#define HAVE_AVX2 0
#endif

/* A loop that the compiler can vectorise: the plain and the AVX2 kernel share its source. */
#define SHARED_KERNEL static inline __attribute__((always_inline))

/* False if DEPTHOPT_NO_SIMD is set. */
bool simd_is_allowed(void);
/* Whether the processor has AVX2, and may use it. */
bool simd_has_avx2(void);

/* The table to run: `vector` is not even named on a processor that cannot have it. */
#if HAVE_AVX2
#define FASTEST_KERNELS(plain, vector) (simd_has_avx2() ? &(vector) : &(plain))
#else
#define FASTEST_KERNELS(plain, vector) (&(plain))
#endif

/* Declares a subject's two tables, and NAME_kernels(), which gives the one to run. */
#define DECLARE_KERNELS(Table, name)                                                               \
    extern const Table name##_plain, name##_avx2;                                                  \
    static inline const Table *name##_kernels(void)                                                \
    {                                                                                              \
        return FASTEST_KERNELS(name##_plain, name##_avx2);                                         \
    }
