// SPDX-License-Identifier: GPL-3.0-or-later
// Filters a signal that wraps: it unwraps each first difference, x[n] - x[n - 1], and then takes
// their weighted sum. The unwrapped signal is never built, so nothing grows or drifts.
#pragma once

#include "datapaths.h"
#include "delay_line.h"
#include "loop.h"

#include <cstring>

namespace gr::lyonsdiff
{

// Wraps to within half a period of 0. Exactly half keeps its sign, as in numpy.unwrap.
template <class Real>
struct wrapped_difference {
    Real period;

    LYONSDIFF_INLINE Real operator()(Real now, Real before) const
    {
        const Real difference = now - before;
        const Real wrapped = difference - nearest_integer(difference / period) * period;
        return std::abs(wrapped) == period / 2 ? std::copysign(wrapped, difference) : wrapped;
    }

    // As std::rint, which SSE2 cannot vectorise. From `magic` up, a number has no fraction bits.
    static LYONSDIFF_INLINE Real nearest_integer(Real value)
    {
        constexpr Real magic = 1 / std::numeric_limits<Real>::epsilon();
        const Real rounding_offset = std::abs(value) < magic ? std::copysign(magic, value) : 0;
        return (value + rounding_offset) - rounding_offset;
    }
};

// arg(now * conj(before)), and 0 where either is 0.
struct phase_difference {
    LYONSDIFF_INLINE float operator()(const iq& now, const iq& before) const
    {
        // With the larger of abs(before.re) and abs(before.im) between 1/4 and 1/2, the product
        // stays within a float's range at any amplitude. Scaling by powers of two adds no error.
        const float scale =
            normalizing_power_of_two(larger(std::abs(before.re), std::abs(before.im)));
        const float re = before.re * scale / 8, im = before.im * scale / 8;
        return angle(now.re * re + now.im * im, now.im * re - now.re * im);
    }

    static constexpr float tiny = std::numeric_limits<float>::min();

    static float larger(float a, float b) { return a > b ? a : b; }

    // The power of two that brings `size` to between 2 and 4: its exponent bits, inverted.
    static LYONSDIFF_INLINE float normalizing_power_of_two(float size)
    {
        size = larger(size, tiny);
        std::uint32_t bits;
        std::memcpy(&bits, &size, sizeof bits);
        bits = ~bits & 0x7f800000;
        std::memcpy(&size, &bits, sizeof bits);
        return size;
    }

    // As std::atan2(im, re), which does not vectorise.
    static LYONSDIFF_INLINE float angle(float re, float im)
    {
        // A minimax fit: atan(t) = t + t^3 * P(t^2) for t from 0 to 1, within 2e-8 of its value.
        constexpr float p[] = {-0.333331525f,  0.199937731f,  -0.142110556f,  0.106660038f,
                               -0.0755221248f, 0.0432118326f, -0.0163679104f, 0.00292068766f};
        const float abs_re = std::abs(re), abs_im = std::abs(im);
        const bool steep = abs_im > abs_re;
        const float t = (steep ? abs_re : abs_im) / larger(tiny, steep ? abs_im : abs_re);
        // Estrin's scheme: unlike Horner's, its terms need not wait for each other.
        const float t2 = t * t, t4 = t2 * t2;
        const float low = (p[0] + p[1] * t2) + (p[2] + p[3] * t2) * t4;
        const float high = (p[4] + p[5] * t2) + (p[6] + p[7] * t2) * t4;
        float result = t + t * t2 * (low + high * (t4 * t4));
        result = steep ? float(M_PI / 2) - result : result;
        result = re < 0 ? float(M_PI) - result : result;
        return im < 0 ? -result : result;
    }
};

// Finds the differences a tile at a time, keeps them in a delay line, and sums them.
template <class Input, class Difference, class Sum>
struct first_difference_filter {
    using input = Input;
    using output = typename Sum::output;
    static constexpr bool flushes_denormals = true;
    static constexpr std::size_t max_discarded = Sum::max_discarded;

    Difference difference;
    Sum summing;
    int delay;

    std::size_t scratch_bytes(std::size_t stride) const
    {
        return line_bytes(stride) + summing.scratch_bytes(stride);
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<input> all, output* y, std::size_t count, double scale,
                              void* scratch) const
    {
        delay_line<output> line(scratch, history(), tile(all.stride));
        void* const summings_scratch = static_cast<char*>(scratch) + line_bytes(all.stride);
        for (std::size_t done = 0; done < count;) {
            const window<input> x = all.later(done);
            const auto next = line.extend(x, count - done);
            const input *now = x.at(next.lead), *before = now - x.stride;
            LYONSDIFF_NO_OVERLAP
            for (std::size_t i = 0; i < next.length; ++i)
                next.values[i] = difference(now[i], before[i]);

            const window<output> differences{next.values + next.lead * x.stride, x.stride,
                                             x.decimation, x.since_last_run};
            summing.template run<VectorBytes>(differences, y + done, next.outputs, scale,
                                              summings_scratch);
            done += next.outputs;
        }
    }

private:
    // history() and tile() count items. 4096 values stay in the first-level cache, but a delay
    // line's tile must be longer than its history.
    std::size_t history() const { return 2 * delay - 1; }
    std::size_t tile(std::size_t stride) const { return 4096 / stride + history() + 1; }

    std::size_t line_bytes(std::size_t stride) const
    {
        return delay_line<output>::bytes(history(), tile(stride), stride);
    }
};

} // namespace gr::lyonsdiff
