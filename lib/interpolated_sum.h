// SPDX-License-Identifier: GPL-3.0-or-later
// An interpolated FIR filter in its factored form: a short prototype whose taps lie `factor` items
// apart, and then a B-spline that fills the gaps. FoldedKernel in _engines/python/kernels.py gives
// the arithmetic. The time for an output hardly grows with the filter's length.
#pragma once

#include "copy_every.h"
#include "datapaths.h"
#include "kernel.h"
#include "loop.h"
#include "transposed_sum.h"
#include "vectors.h"

namespace gr::lyonsdiff
{

template <class Real, pairing Pairing>
class interpolated_sum
{
public:
    using input = Real;
    using output = Real;
    static constexpr bool flushes_denormals = true;
    static constexpr std::size_t max_discarded = 0; // It discards outputs by itself.
    // The spline is this many moving averages of `factor` items. First differences need one more.
    static constexpr int order = Pairing == pairing::sum ? 5 : 4;

    // The prototype's nested pairs count steps of `factor` items. It is centred within `oldest`.
    interpolated_sum(const loop<weighted_datapath<Real, Pairing>>& prototype, int factor,
                     std::int64_t oldest)
        : delay(prototype.delay), d_prototype(prototype), d_factor(factor)
    {
        const auto& outermost = prototype.pairs.front();
        const std::int64_t span = (outermost.a + outermost.b) * d_factor + history();
        require(span <= oldest, "an interpolated filter must fit its delay");
        d_youngest = (oldest - span) / 2;
    }

    const int delay;

    std::size_t scratch_bytes(std::size_t stride) const
    {
        return widest_vector + sums_bytes(stride) + d_prototype.scratch_bytes(d_factor * stride);
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<Real> x, Real* y, std::size_t count, double scale,
                              void* scratch) const
    {
        Real* const sums = static_cast<Real*>(aligned(scratch));
        void* const prototypes_scratch = reinterpret_cast<char*>(sums) + sums_bytes(x.stride);
        const std::size_t outputs_per_tile = x.items_from(tile(x.stride)) * x.stride;
        for (std::size_t done = 0; done < count; done += outputs_per_tile) {
            const std::size_t n = std::min(outputs_per_tile, count - done);
            std::size_t length = history() * x.stride + x.inputs_for(n);
            d_prototype.template run<VectorBytes>(
                {x.later(done).at(d_youngest + history()), d_factor * x.stride, 1}, sums, length, 1,
                prototypes_scratch);
            // The widest pass comes first, since it leaves the fewest values for the others.
            for (std::size_t spacing = d_factor / 2; spacing > 1; spacing /= 2) {
                length -= order * spacing * x.stride;
                smooth(sums, spacing * x.stride, sums, length, 1);
            }
            smooth(sums, x.stride, x.decimation > 1 ? sums : y + done, x.inputs_for(n), scale);
            if (x.decimation > 1)
                copy_every(x.decimation, sums, y + done, n / x.stride, x.stride * sizeof(Real));
        }
    }

private:
    // history() and tile() count items. Each tile sums its history again, so it is much longer.
    std::size_t history() const { return order * (d_factor - 1); }
    std::size_t tile(std::size_t stride) const { return std::max(8192 / stride, 8 * history()); }

    std::size_t sums_bytes(std::size_t stride) const
    {
        return (history() + tile(stride)) * stride * sizeof(Real);
    }

    // One pass of binomial weights. It reads only ahead of where it writes, so it works in place.
    static LYONSDIFF_INLINE void smooth(const Real* from, std::size_t spacing, Real* to,
                                        std::size_t count, Real scale)
    {
        constexpr Real outer = 1.0 / (1 << order), middle = order * outer;
        constexpr Real inner = 0.5 - outer - middle;
        LYONSDIFF_NO_OVERLAP
        for (std::size_t i = 0; i < count; ++i) {
            const auto pair = [&](int k) {
                return from[i + k * spacing] + from[i + (order - k) * spacing];
            };
            to[i] = (outer * pair(0) + middle * pair(1) + inner * pair(2)) * scale;
        }
    }

    const transposed_sum<Real, Pairing> d_prototype;
    const std::ptrdiff_t d_factor;
    int d_youngest; // The age of the prototype's newest sample.
};

} // namespace gr::lyonsdiff
