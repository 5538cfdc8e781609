// SPDX-License-Identifier: GPL-3.0-or-later
// A weighted sum of many pairs, with no decimation. In loop.h nearly every load straddles two cache
// lines, which limits the speed. Here the input is first copied, so that a step in time is a step
// of one whole vector: all loads are aligned, and neighbouring outputs share them. A single signal
// is transposed, so that each lane of a vector works on its own segment of the stream.
//
// Each output gets the same operations in the same order as from loop.h, and so the same bits.
#pragma once

#include "datapaths.h"
#include "loop.h"
#include "vectors.h"

namespace gr::lyonsdiff
{

template <class Real, pairing Pairing>
class transposed_sum
{
public:
    using input = Real;
    using output = Real;
    static constexpr bool flushes_denormals = true;
    static constexpr std::size_t max_discarded =
        loop<weighted_datapath<Real, Pairing>>::max_discarded;

    explicit transposed_sum(const loop<weighted_datapath<Real, Pairing>>& plain)
        : delay(plain.delay), d_plain(plain),
          d_transposes(plain.pairs.size() >= fewest_pairs && plain.has_nested_pairs() &&
                       plain.pairs.back().a < plain.pairs.back().b)
    {
    }

    const int delay;

    std::size_t scratch_bytes(std::size_t stride) const
    {
        const std::size_t row_bytes = stride == 1 ? widest_vector : strip_bytes;
        return d_transposes ? widest_vector + (oldest() + max_rows + 1) * row_bytes : 0;
    }

    // What cannot be transposed goes through the plain loop.
    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<Real> x, Real* y, std::size_t count, double scale,
                              void* scratch) const
    {
        using simd = vectors<Real, VectorBytes>;
        constexpr std::size_t outputs_per_tile = max_rows * simd::lanes;
        const bool is_contiguous = x.stride == 1 && x.decimation == 1;
        std::size_t done = 0;
        if (d_transposes && x.stride >= simd::lanes && x.decimation == 1 &&
            count >= fewest_rows * x.stride)
            done = in_strips<simd>(x, y, count, scale, scratch);
        if constexpr (simd::lanes >= 4) {
            while (d_transposes && is_contiguous && count - done >= simd::lanes * simd::lanes) {
                const std::size_t n = std::min(count - done, outputs_per_tile);
                transposed<simd>(x.newest + done, y + done, n, scale, scratch);
                done += n;
            }
        }
        d_plain.template run<VectorBytes>(x.later(done), y + done, count - done, scale);
    }

private:
    // With fewer pairs or rows, copying the input costs more than it saves.
    static constexpr std::size_t fewest_pairs = 12, fewest_rows = 4;
    static constexpr std::ptrdiff_t max_rows = 256;
    // The processor fetches cache lines in twos. Narrower strips were slower, and wider no faster.
    static constexpr std::size_t strip_bytes = 128;

    std::ptrdiff_t oldest() const { return d_plain.pairs.front().b; }

    template <class Simd>
    LYONSDIFF_INLINE void transposed(const Real* x, Real* y, std::ptrdiff_t count, double scale,
                                     void* scratch) const
    {
        using vector = typename Simd::vector;
        constexpr std::ptrdiff_t lanes = Simd::lanes;
        // Each lane writes `rows` outputs. The last lanes may overlap, and write the same bits.
        const std::ptrdiff_t rows = (count + lanes * lanes - 1) / (lanes * lanes) * lanes;
        std::ptrdiff_t starts[lanes];
        for (std::ptrdiff_t lane = 0; lane < lanes; ++lane)
            starts[lane] = std::min(lane * rows, count - rows);
        vector* const row = static_cast<vector*>(aligned(scratch)) + oldest();

        vector square[lanes];
        for (std::ptrdiff_t next = -oldest(); next < rows; next += lanes) {
            const std::ptrdiff_t first = std::min(next, rows - lanes);
#pragma GCC unroll 16
            for (std::ptrdiff_t lane = 0; lane < lanes; ++lane)
                Simd::load(square[lane], x + starts[lane] + first);
            Simd::transpose(square);
#pragma GCC unroll 16
            for (std::ptrdiff_t k = 0; k < lanes; ++k)
                row[first + k] = square[k];
        }
        for (std::ptrdiff_t first = 0; first < rows; first += lanes) {
            sum_column<Simd>(row + first, lanes, reinterpret_cast<Real*>(square), lanes, scale);
            Simd::transpose(square);
#pragma GCC unroll 16
            for (std::ptrdiff_t lane = 0; lane < lanes; ++lane)
                Simd::store(y + starts[lane] + first, square[lane]);
        }
    }

    // Items that fill a vector need no transposing. But if their size is a power of two, they evict
    // each other from the cache. So a strip of a few columns, each one vector wide, is copied and
    // summed at a time. Returns how many outputs are done: the last few may fill no strip.
    template <class Simd>
    LYONSDIFF_INLINE std::size_t in_strips(window<Real> x, Real* y, std::ptrdiff_t count,
                                           double scale, void* scratch) const
    {
        using vector = typename Simd::vector;
        constexpr std::ptrdiff_t lanes = Simd::lanes;
        const std::ptrdiff_t columns =
            std::min(strip_bytes / sizeof(vector), std::size_t(x.stride / lanes));
        const std::ptrdiff_t width = columns * lanes, height = oldest() + max_rows + 1;
        vector* const strip = static_cast<vector*>(aligned(scratch)) + oldest();
        for (std::ptrdiff_t first = 0; first < count; first += max_rows * x.stride) {
            for (std::ptrdiff_t left = 0; left < x.stride; left += width) {
                // The last strip may overlap the one before, and write the same bits.
                const std::ptrdiff_t start = first + std::min(left, x.stride - width);
                if (start + width > count)
                    break;
                const std::ptrdiff_t rows =
                    std::min((count - start - width) / x.stride + 1, max_rows);
                for (std::ptrdiff_t row = -oldest(); row < rows; ++row)
                    for (std::ptrdiff_t k = 0; k < columns; ++k)
                        Simd::load(strip[k * height + row],
                                   x.newest + start + row * x.stride + k * lanes);
                for (std::ptrdiff_t k = 0; k < columns; ++k)
                    sum_column<Simd>(strip + k * height, rows, y + start + k * lanes, x.stride,
                                     scale);
            }
        }
        return count - (width - 1);
    }

    template <class Simd, class Vector>
    LYONSDIFF_INLINE void sum_column(const Vector* column, std::ptrdiff_t rows, Real* y,
                                     std::ptrdiff_t stride, double scale) const
    {
        constexpr int at_once = sizeof(Vector) == 64 ? 8 : 4; // AVX-512 has twice the registers.
        for (std::ptrdiff_t done = 0; done < rows; done += at_once) {
            Vector sums[at_once]; // Any past the last row are not used.
            sum_rows<at_once>(column + done, sums, scale);
            for (int k = 0; k < at_once && done + k < rows; ++k)
                Simd::store(y + (done + k) * stride, sums[k]);
        }
    }

    template <int Count, class Vector>
    LYONSDIFF_INLINE void sum_rows(const Vector* row, Vector* results, double scale) const
    {
        Vector totals[Count];
#pragma GCC unroll 8
        for (int k = 0; k < Count; ++k)
            totals[k] = -Vector{}; // The datapath's start(), in each lane.
        const auto *pair = d_plain.pairs.data(), *const end = pair + d_plain.pairs.size();
        const Vector *a = row - pair->a, *b = row - pair->b;
        for (; end - pair >= 4; pair += 4, a -= 4, b += 4)
            add_pairs<4>(totals, a, b, pair);
        for (; pair < end; ++pair, --a, ++b)
            add_pairs<1>(totals, a, b, pair);
#pragma GCC unroll 8
        for (int k = 0; k < Count; ++k)
            results[k] = d_plain.datapath.finish(totals[k], 0, scale);
    }

    // The pairs are nested. Indexing them from the first lets the compiler see which loads repeat.
    template <int Pairs, class Vector, int Count>
    LYONSDIFF_INLINE void add_pairs(Vector (&totals)[Count], const Vector* a, const Vector* b,
                                    const sample_pair<Real>* pair) const
    {
#pragma GCC unroll 4
        for (int p = 0; p < Pairs; ++p)
#pragma GCC unroll 8
            for (int k = 0; k < Count; ++k)
                totals[k] = d_plain.datapath.add(totals[k], a[k - p], b[k + p], pair[p].term);
    }

    const loop<weighted_datapath<Real, Pairing>> d_plain;
    const bool d_transposes;
};

} // namespace gr::lyonsdiff
