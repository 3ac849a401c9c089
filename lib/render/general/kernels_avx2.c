#include "base/avx2.h"
#include "render/general/kernels.h"

#if HAVE_AVX2

AVX2 static void span(int16_t rows[2], const PointWarp *warp, int first, int count, int y)
{
    span_run(rows, warp, first, count, y);
}

AVX2 static void cast(Footprints *restrict to, const PointWarp *warp, int first, int count, int y)
{
    cast_run(to, warp, first, count, y);
}

AVX2 static bool stamp(int32_t *restrict large, const Footprints *prints, const MarkBand *band,
                       int count)
{
    return stamp_run(large, prints, band, count);
}

AVX2 static void place(Places *restrict to, const Fetching *fetching, const int32_t *marks,
                       const float *front, int first, int count, int y)
{
    place_run(to, fetching, marks, front, first, count, y);
}

AVX2 static void pull(const Layer *coarse, const Layer *fine, int y, float bias)
{
    pull_row(coarse, fine, y, bias);
}

AVX2 static void push(const Layer *fine, const Layer *coarse, int y)
{
    push_row(fine, coarse, y);
}

/* Eight parts of one pixel's sum. */
AVX2_INLINE Ints parts_at(const SamplePlane *plane, int32_t x, int32_t y, const int16_t *taps)
{
    const uint16_t *from = first_tap(plane, x, y);
    const ptrdiff_t stride = plane->stride;
    const Ints samples = _mm256_setr_m128i(
        _mm_unpacklo_epi64(load_quarter(from), load_quarter(from + stride)),
        _mm_unpacklo_epi64(load_quarter(from + 2 * stride), load_quarter(from + 3 * stride)));
    const Ints by_row = _mm256_setr_epi64x(0x0100010001000100, 0x0302030203020302,
                                           0x0504050405040504, 0x0706070607060706);
    const Ints across = _mm256_broadcastq_epi64(load_quarter(taps_at(taps, x)));
    const Ints down =
        _mm256_shuffle_epi8(_mm256_broadcastq_epi64(load_quarter(taps_at(taps, y))), by_row);
    return _mm256_madd_epi16(samples, _mm256_mullo_epi16(across, down));
}

AVX2 static void fetch(int32_t *to, const SamplePlane *plane, const int32_t *x, const int32_t *y,
                       const int16_t *taps, int count)
{
    const SamplePlane from = *plane;
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        /* The next rows of the target will mostly want the rows below. */
        __builtin_prefetch(first_tap(&from, x[i], y[i]) + 5 * from.stride);
        const Ints sums =
            _mm256_hadd_epi32(_mm256_hadd_epi32(parts_at(&from, x[i], y[i], taps),
                                                parts_at(&from, x[i + 1], y[i + 1], taps)),
                              _mm256_hadd_epi32(parts_at(&from, x[i + 2], y[i + 2], taps),
                                                parts_at(&from, x[i + 3], y[i + 3], taps)));
        store_half(to + i,
                   _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1)));
    }
    _mm256_zeroupper();
    project_plain.fetch(to + i, plane, x + i, y + i, taps, count - i);
}

const ProjectKernels project_avx2 = {span, cast, stamp, place, pull, push, fetch};

#endif
