// SPDX-License-Identifier: GPL-3.0-or-later
// A weighted sum in which a vector holds neighbouring pairs of one output, where loop.h's holds one
// pair of neighbouring outputs. That is faster with decimation, since neighbouring outputs then
// share few samples. Filters of over 2047 taps always use it, since its partial sums round less.
#pragma once

#include "datapaths.h"
#include "loop.h"
#include "vectors.h"

namespace gr::lyonsdiff
{

// Pair k goes into partial sum k % partial_sums. The count is the same for every instruction set,
// and so the bits are too.
constexpr std::ptrdiff_t partial_sums = 16;

template <class Real, pairing Pairing>
class dot_product
{
public:
    using datapath = weighted_datapath<Real, Pairing>;
    using input = Real;
    using output = Real;
    static constexpr bool flushes_denormals = true;
    static constexpr std::size_t max_discarded = 0; // It computes only the outputs that are kept.

    // The pairs must be nested, and a multiple of partial_sums in number.
    explicit dot_product(const loop<datapath>& plain)
        : delay(plain.delay), d_youngest(plain.pairs.front().a), d_oldest(plain.pairs.front().b)
    {
        for (const auto& pair : plain.pairs)
            d_weights.push_back(pair.term);
    }

    const int delay;

    std::size_t scratch_bytes(std::size_t stride) const
    {
        return stride > 1 ? (d_oldest + tile()) * sizeof(Real) : 0;
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<Real> x, Real* y, std::size_t count, double scale,
                              void* scratch) const
    {
        // Interleaved signals are deinterleaved, a tile of one signal at a time.
        const std::size_t stride = x.stride;
        const std::size_t items_per_tile = stride > 1 ? x.items_from(tile()) : count;
        for (std::size_t first = 0; first < count; first += items_per_tile * stride) {
            for (std::size_t start = first; start < std::min(first + stride, count); ++start) {
                const std::size_t items =
                    std::min(items_per_tile, (count - start - 1) / stride + 1);
                const Real* newest = x.newest + first * x.decimation + (start - first);
                if (stride > 1) {
                    Real* const copy = static_cast<Real*>(scratch) + d_oldest;
                    const std::ptrdiff_t last = (items - 1) * x.decimation;
                    for (std::ptrdiff_t k = -d_oldest; k <= last; ++k)
                        copy[k] = newest[k * x.stride];
                    newest = copy;
                }
                one_signal<vectors<Real, VectorBytes>>(newest, x.decimation, y + start, stride,
                                                       items, scale);
            }
        }
    }

private:
    // In inputs. 4096 stay in the first-level cache, and a long filter needs more to pay for its
    // history.
    std::size_t tile() const { return std::max(4096, 4 * d_oldest); }

    template <class Simd>
    LYONSDIFF_INLINE void one_signal(const Real* newest, std::size_t decimation, Real* y,
                                     std::size_t stride, std::size_t count, double scale) const
    {
        // Outputs that are summed together share their loads of the weights. Their sums must
        // fit eight registers.
        constexpr std::size_t together = std::min<std::size_t>(4, 8 * Simd::lanes / partial_sums);
        std::size_t k = 0;
        for (; k + together <= count; k += together)
            sum<Simd, together>(newest + k * decimation, decimation, y + k * stride, stride, scale);
        for (; k < count; ++k)
            sum<Simd, 1>(newest + k * decimation, decimation, y + k * stride, stride, scale);
    }

    template <class Simd, int Outputs>
    LYONSDIFF_INLINE void sum(const Real* newest, std::size_t decimation, Real* y,
                              std::size_t stride, double scale) const
    {
        constexpr int lanes = Simd::lanes, parts = partial_sums / lanes;
        typename Simd::vector totals[Outputs][parts] = {}, young, old, weights;
        const std::ptrdiff_t pairs = d_weights.size();
        for (std::ptrdiff_t first = 0; first < pairs; first += partial_sums) {
#pragma GCC unroll 8
            for (int part = 0; part < parts; ++part) {
                const std::ptrdiff_t pair = first + part * lanes;
                Simd::load(weights, d_weights.data() + pair);
#pragma GCC unroll 4
                for (int k = 0; k < Outputs; ++k) {
                    // From pair to pair, the younger sample lies ever earlier in memory.
                    const Real* now = newest + k * decimation;
                    Simd::load(young, now - (d_youngest + pair + lanes - 1));
                    Simd::reverse(young);
                    Simd::load(old, now - (d_oldest - pair));
                    totals[k][part] = datapath().add(totals[k][part], young, old, weights);
                }
            }
        }
#pragma GCC unroll 4
        for (int k = 0; k < Outputs; ++k) {
#pragma GCC unroll 4
            for (int half = parts / 2; half > 0; half /= 2)
#pragma GCC unroll 4
                for (int part = 0; part < half; ++part)
                    totals[k][part] += totals[k][part + half];
            y[k * stride] = datapath().finish(Simd::total(totals[k][0]), 0, scale);
        }
    }

    const int d_youngest, d_oldest; // The ages of the outermost pair.
    std::vector<Real> d_weights;
};

} // namespace gr::lyonsdiff
