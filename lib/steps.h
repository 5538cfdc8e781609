// SPDX-License-Identifier: GPL-3.0-or-later
// Filters a signal that wraps: first the step from each sample to the next, then their weighted
// sum. The unwrapped signal is never built, so nothing grows or drifts.
#pragma once

#include "datapaths.h"
#include "loop.h"

#include <cstring>

namespace gr::lyonsdiff
{

// A datapath of one pair, x[n] and x[n - 1], whose result is Step()(x[n], x[n - 1]).
template <class Input, class Real, class Step>
struct step_datapath : datapath_defaults {
    using input = Input;
    using output = Real;
    using sum = Real;
    struct term {};

    Step step;

    sum start() const { return 0; }
    LYONSDIFF_INLINE sum add(sum, const input& now, const input& before, term) const
    {
        return step(now, before);
    }
    output finish(sum total, const input&, double) const { return total; }
};

// The shortest way round. A step of just half a period keeps its sign, as in numpy.unwrap.
template <class Real>
struct wrapped_step {
    Real period;

    LYONSDIFF_INLINE Real operator()(Real now, Real before) const
    {
        const Real difference = now - before;
        const Real step = difference - nearest_integer(difference / period) * period;
        return std::abs(step) == period / 2 ? std::copysign(step, difference) : step;
    }

    // As std::rint, which SSE2 cannot vectorise. From `whole` up, a number has no fraction bits.
    static LYONSDIFF_INLINE Real nearest_integer(Real value)
    {
        constexpr Real whole = 1 / std::numeric_limits<Real>::epsilon();
        const Real lift = std::abs(value) < whole ? std::copysign(whole, value) : 0;
        return (value + lift) - lift;
    }
};

// arg(now * conj(before)), and 0 where either is 0.
struct phase_step {
    LYONSDIFF_INLINE float operator()(const iq& now, const iq& before) const
    {
        // With the larger part of `before` between 1/4 and 1/2, the product stays within a
        // float's range at any amplitude. Scaling by powers of two adds no error.
        const float scale = inverse_octave(larger(std::abs(before.re), std::abs(before.im)));
        const float re = before.re * scale / 8, im = before.im * scale / 8;
        return angle(now.re * re + now.im * im, now.im * re - now.re * im);
    }

    static constexpr float tiny = std::numeric_limits<float>::min();

    static float larger(float a, float b) { return a > b ? a : b; }

    // The power of two that brings `size` to between 2 and 4: its exponent bits, inverted.
    static LYONSDIFF_INLINE float inverse_octave(float size)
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
        const float across = std::abs(re), up = std::abs(im);
        const bool steep = up > across;
        const float t = (steep ? across : up) / larger(tiny, steep ? up : across);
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

// Finds the steps and sums them a tile at a time, so that they never leave the cache.
template <class Input, class Step, class Sum>
struct step_filter {
    using input = Input;
    using output = typename Sum::output;
    static constexpr bool flushes_denormals = true;
    static constexpr std::size_t most_wasted = Sum::most_wasted;

    loop<step_datapath<Input, output, Step>> stepping;
    Sum summing;
    int delay;

    std::size_t scratch_bytes(std::size_t stride) const
    {
        return most_steps(stride) * sizeof(output) + summing.scratch_bytes(stride);
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<input> x, output* y, std::size_t count, double scale,
                              void* scratch) const
    {
        const std::size_t lead = history() * x.stride;
        const std::size_t most = x.items_from(tile(x.stride)) * x.stride;
        output* const steps = static_cast<output*>(scratch);
        for (std::size_t done = 0; done < count; done += most) {
            const std::size_t n = std::min(most, count - done);
            stepping.run_single({x.later(done).newest - lead, x.stride, 1}, steps,
                                lead + x.inputs_for(n));
            summing.template run<VectorBytes>({steps + lead, x.stride, x.decimation}, y + done, n,
                                              scale, steps + most_steps(x.stride));
        }
    }

private:
    // Both in items. A tile recomputes its history's steps, so it is at least as long as that.
    std::size_t history() const { return 2 * delay - 1; }
    std::size_t tile(std::size_t stride) const { return std::max(4096 / stride, history()); }

    std::size_t most_steps(std::size_t stride) const { return (history() + tile(stride)) * stride; }
};

} // namespace gr::lyonsdiff
