// SPDX-License-Identifier: GPL-3.0-or-later
// An interpolated FIR filter in its factored form: a short prototype whose taps lie `factor` items
// apart, and then a B-spline that fills the gaps. FoldedKernel in _engines/python/kernels.py gives
// the arithmetic. The time for an output hardly grows with the filter's length.
//
// The spline is a series of passes over the prototype's sums, from the widest spacing to the
// narrowest. Each works in place, and reads `order` spacings ahead of where it writes. So it leaves
// a tail of that many of its inputs, which are the ones that it needs first in the next run. A
// delay line keeps those tails. With a factor of 8, the spacings are 4, 2 and 1.
// Each tail below is numbered by its spacing:
//
//     before a run  | tail 1 | tail 2 | tail 4 |      new sums      |
//     spacing 4                       | its outputs        | tail 4 |
//     spacing 2              | its outputs        | tail 2 | tail 4 |
//     spacing 1     | the outputs        | tail 1 | tail 2 | tail 4 |
#pragma once

#include "copy_every.h"
#include "datapaths.h"
#include "delay_line.h"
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
    static constexpr std::size_t max_discarded = 0; // See loop.h. run() decimates by itself.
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
        return line_bytes(stride) + d_prototype.scratch_bytes(d_factor * stride);
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<Real> all, Real* y, std::size_t count, double scale,
                              void* scratch) const
    {
        delay_line<Real> line(scratch, history(), tile(all.stride));
        void* const prototypes_scratch = static_cast<char*>(scratch) + line_bytes(all.stride);
        for (std::size_t done = 0; done < count;) {
            const window<Real> x = all.later(done);
            const auto next = line.extend(x, count - done);

            // The prototype's taps are `factor` items apart, so it runs on items that much wider.
            const Real* const first_newest = x.at(d_youngest + next.lead);
            const window<Real> wide{first_newest, d_factor * x.stride, 1};
            d_prototype.template run<VectorBytes>(wide, next.values, next.length, 1,
                                                  prototypes_scratch);

            Real* const sums = wider_passes(next, x.stride);
            Real* const results = x.decimation > 1 ? sums : y + done;
            smooth(sums, x.stride, results, x.inputs_for(next.outputs), scale);
            if (x.decimation > 1)
                copy_every(x.decimation, results, y + done, next.outputs / x.stride,
                           x.stride * sizeof(Real));
            done += next.outputs;
        }
    }

private:
    // history() and tile() count items. The prototype is fastest on 16 wide items or more at once.
    std::size_t history() const { return order * (d_factor - 1); }
    std::size_t tile(std::size_t stride) const
    {
        return std::max<std::size_t>(8192 / stride, 16 * d_factor);
    }

    std::size_t line_bytes(std::size_t stride) const
    {
        return delay_line<Real>::bytes(history(), tile(stride), stride);
    }

    // Runs every pass but the last over the new sums. Returns the last one's first input. That pass
    // alone applies the scale, so a new dt leaves the tails valid.
    LYONSDIFF_INLINE Real* wider_passes(const typename delay_line<Real>::extension& next,
                                        std::size_t stride) const
    {
        Real* first = next.values;
        std::size_t length = next.length;
        for (std::size_t spacing = d_factor / 2; spacing > 1; spacing /= 2) {
            // With no tail to step back to, a pass has that many fewer outputs than inputs.
            const std::size_t tail = order * spacing * stride;
            if (next.has_history)
                first -= tail;
            else
                length -= tail;
            smooth(first, spacing * stride, first, length, 1);
        }
        // The last pass steps back too, but needs no outputs for the items that were skipped.
        return next.has_history ? first - order * stride + next.lead * stride : first;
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
