// SPDX-License-Identifier: GPL-3.0-or-later
// A weighted sum of many pairs. Each output gets the same operations in the same order as from
// loop.h, and so the same bits, but with less waiting for memory.
#pragma once

#include "datapaths.h"
#include "loop.h"

#include <cstring>
#include <memory>
#include <utility>

namespace gr::lyonsdiff
{

template <class Real, std::size_t Bytes>
struct vectors {
    typedef Real vector __attribute__((vector_size(Bytes)));
    static constexpr std::ptrdiff_t lanes = Bytes / sizeof(Real);

    static LYONSDIFF_INLINE void load(vector& to, const Real* from)
    {
        std::memcpy(&to, from, Bytes);
    }
    static LYONSDIFF_INLINE void store(Real* to, const vector& from)
    {
        std::memcpy(to, &from, Bytes);
    }

    // Swaps the rows and columns of a square. Each round interleaves its top and bottom halves.
    static LYONSDIFF_INLINE void transpose(vector (&square)[lanes])
    {
#pragma GCC unroll 4
        for (std::ptrdiff_t round = 1; round < lanes; round *= 2) {
            vector next[lanes];
#pragma GCC unroll 8
            for (std::ptrdiff_t k = 0; k < lanes / 2; ++k)
                interleave(next + 2 * k, square[k], square[k + lanes / 2],
                           std::make_index_sequence<lanes>());
#pragma GCC unroll 16
            for (std::ptrdiff_t k = 0; k < lanes; ++k)
                square[k] = next[k];
        }
    }

    template <std::size_t... Lane>
    static LYONSDIFF_INLINE void interleave(vector* two, const vector& a, const vector& b,
                                            std::index_sequence<Lane...>)
    {
#ifdef __clang__
        two[0] = __builtin_shufflevector(a, b, (Lane % 2 * lanes + Lane / 2)...);
        two[1] = __builtin_shufflevector(a, b, (Lane % 2 * lanes + (Lane + lanes) / 2)...);
#else
        using picks = decltype(a < b);
        two[0] = __builtin_shuffle(a, b, picks{int(Lane % 2 * lanes + Lane / 2)...});
        two[1] = __builtin_shuffle(a, b, picks{int(Lane % 2 * lanes + (Lane + lanes) / 2)...});
#endif
    }
};

template <class Real, pairing Pairing>
class long_filter
{
public:
    using input = Real;
    using output = Real;
    using plain_loop = loop<weighted_datapath<Real, Pairing>>;
    static constexpr bool flushes_denormals = true;

    explicit long_filter(const plain_loop& plain) : delay(plain.delay), d_plain(plain)
    {
        const auto& pairs = plain.pairs;
        d_transposes = pairs.size() >= fewest_pairs_to_transpose && pairs.back().a < pairs.back().b;
        for (std::size_t k = 1; k < pairs.size(); ++k)
            d_transposes &= pairs[k].a == pairs[k - 1].a + 1 && pairs[k].b == pairs[k - 1].b - 1;
    }

    const int delay;

    std::size_t scratch_bytes(std::size_t stride) const
    {
        return d_transposes && stride == 1 ? (2 * delay + most_rows + 1) * widest_vector : 0;
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<Real> x, Real* y, std::size_t count, double scale,
                              void* scratch) const
    {
        using simd = vectors<Real, VectorBytes>;
        constexpr std::size_t square = simd::lanes * simd::lanes, block = simd::lanes * 8;
        if (d_plain.pairs.size() <= plain_loop::group || count < block)
            return d_plain.template run<VectorBytes>(x, y, count, scale);

        std::size_t done = 0;
        if constexpr (simd::lanes >= 8) {
            while (d_transposes && x.stride == 1 && count - done >= 2 * square) {
                const std::size_t rows = std::min((count - done) / square * simd::lanes, most_rows);
                transposed<simd>(x.newest + done, y + done, rows, scale, scratch);
                done += rows * simd::lanes;
            }
        }
        for (; done < count; done += block) {
            // The last block overlaps the one before, and writes the same bits again.
            const std::size_t first = std::min(done, count - block);
            plain_loop::template prefetch<false, block>(x.newest + first);
            plain_loop::template prefetch<true, block>(y + first);
            in_registers<simd, 8>(x.later(first), y + first, scale);
        }
    }

private:
    static constexpr std::size_t fewest_pairs_to_transpose = 12, most_rows = 256,
                                 widest_vector = 64;

    // Takes a few vectors of outputs through all the pairs, so that no partial sum is stored.
    template <class Simd, int Count>
    LYONSDIFF_INLINE void in_registers(window<Real> x, Real* y, double scale) const
    {
        typename Simd::vector totals[Count], a, b;
        start(totals);
        for (const auto& pair : d_plain.pairs) {
            const Real *from_a = x.at(pair.a), *from_b = x.at(pair.b);
#pragma GCC unroll 8
            for (int k = 0; k < Count; ++k) {
                Simd::load(a, from_a + k * Simd::lanes);
                Simd::load(b, from_b + k * Simd::lanes);
                totals[k] = d_plain.datapath.add(totals[k], a, b, pair.term);
            }
        }
#pragma GCC unroll 8
        for (int k = 0; k < Count; ++k)
            Simd::store(y + k * Simd::lanes, d_plain.datapath.finish(totals[k], 0, scale));
    }

    // Above, nearly every load straddles two cache lines, and that sets the pace. Here each lane
    // gets its own stretch of `rows` outputs. A step in time is then a step of one whole vector:
    // all loads are aligned, and neighbouring outputs share them.
    template <class Simd>
    LYONSDIFF_INLINE void transposed(const Real* x, Real* y, std::ptrdiff_t rows, double scale,
                                     void* scratch) const
    {
        using vector = typename Simd::vector;
        constexpr std::ptrdiff_t lanes = Simd::lanes;
        const std::ptrdiff_t oldest = d_plain.pairs.front().b;
        std::size_t room = scratch_bytes(1);
        vector* const row =
            static_cast<vector*>(std::align(sizeof(vector), 1, scratch, room)) + oldest;

        vector square[lanes];
        for (std::ptrdiff_t next = -oldest; next < rows; next += lanes) {
            const std::ptrdiff_t first = std::min(next, rows - lanes);
#pragma GCC unroll 16
            for (std::ptrdiff_t lane = 0; lane < lanes; ++lane)
                Simd::load(square[lane], x + lane * rows + first);
            Simd::transpose(square);
#pragma GCC unroll 16
            for (std::ptrdiff_t k = 0; k < lanes; ++k)
                row[first + k] = square[k];
        }
        // AVX-512 has twice as many registers.
        constexpr int at_once = sizeof(vector) == 64 ? 8 : 4;
        for (std::ptrdiff_t first = 0; first < rows; first += lanes) {
            for (std::ptrdiff_t k = 0; k < lanes; k += at_once)
                sum_rows<at_once>(row + first + k, square + k, scale);
            Simd::transpose(square);
#pragma GCC unroll 16
            for (std::ptrdiff_t lane = 0; lane < lanes; ++lane)
                Simd::store(y + lane * rows + first, square[lane]);
        }
    }

    template <int Count, class Vector>
    LYONSDIFF_INLINE void sum_rows(const Vector* row, Vector* results, double scale) const
    {
        Vector totals[Count];
        start(totals);
        const auto *pair = d_plain.pairs.data(), *const end = pair + d_plain.pairs.size();
        for (; end - pair >= 4; pair += 4)
            add_pairs<4>(totals, row, pair);
        for (; pair < end; ++pair)
            add_pairs<1>(totals, row, pair);
#pragma GCC unroll 8
        for (int k = 0; k < Count; ++k)
            results[k] = d_plain.datapath.finish(totals[k], 0, scale);
    }

    // The ages of neighbouring pairs differ by one, so the compiler sees which loads repeat.
    template <int Pairs, class Vector, int Count>
    LYONSDIFF_INLINE void add_pairs(Vector (&totals)[Count], const Vector* row,
                                    const sample_pair<Real>* pair) const
    {
        const Vector *a = row - pair->a, *b = row - pair->b;
#pragma GCC unroll 4
        for (int p = 0; p < Pairs; ++p)
#pragma GCC unroll 8
            for (int k = 0; k < Count; ++k)
                totals[k] = d_plain.datapath.add(totals[k], a[k - p], b[k + p], pair[p].term);
    }

    template <class Vector, int Count>
    static LYONSDIFF_INLINE void start(Vector (&totals)[Count])
    {
#pragma GCC unroll 8
        for (int k = 0; k < Count; ++k)
            totals[k] = -Vector{}; // The datapath's start(), in each lane.
    }

    const plain_loop d_plain;
    bool d_transposes; // It takes many pairs, whose ages close in by one at a time.
};

} // namespace gr::lyonsdiff
