// SPDX-License-Identifier: GPL-3.0-or-later
// The arithmetic of one output value. A datapath begins with start(), add()s one term for each
// pair of samples that it is shown, and finish()es the sum. loop.h runs it over a buffer.
#pragma once

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

// The datapaths rely on each operation being rounded to its own type, in the order written.
#if FLT_EVAL_METHOD < 0 || FLT_EVAL_METHOD == 2 || defined(__FAST_MATH__)
#error "x87 arithmetic and -ffast-math are not bit-true. Use -msse2 -mfpmath=sse -fno-fast-math."
#endif

namespace gr::lyonsdiff
{

struct datapath_defaults {
    static constexpr bool flushes_denormals = false;
};

// Compilers vectorise this better than std::complex.
struct iq {
    float re, im;
};

// A difference shifted left, or right where `shift` is negative. The sign is 1, -1, or 0 for none.
// Shifting datapaths take two at a time, because fetching the difference is half their work.
struct signed_shift {
    int shift, sign;
};

// As std::clamp, but by value, which vectorises. NaN passes through.
template <class Value>
Value limit(Value value, Value low, Value high)
{
    const Value raised = low > value ? low : value;
    return high < raised ? high : raised;
}

// Antisymmetric taps weigh the difference of two samples. Symmetric ones weigh their sum.
enum class pairing { difference, sum };

template <class Real, pairing Pairing>
struct weighted_datapath {
    using input = Real;
    using output = Real;
    using sum = Real;
    using term = Real;
    static constexpr bool flushes_denormals = true;

    // Adding -0 changes no value, so the compiler can drop the first addition.
    sum start() const { return -0.0; }

    // Values and Weights are each Real, or a vector of them.
    template <class Values, class Weights>
    __attribute__((always_inline)) Values add(const Values& total, const Values& a, const Values& b,
                                              const Weights& weight) const
    {
        return total + weight * (Pairing == pairing::sum ? a + b : a - b);
    }
    template <class Values>
    __attribute__((always_inline)) Values finish(const Values& total, input, double scale) const
    {
        return total * Real(scale);
    }
};

// The shift-only datapath. Python chooses a Word that is wide enough never to wrap.
template <class In, class Word, class Out>
struct integer_datapath : datapath_defaults {
    using input = In;
    using output = Out;
    // Unsigned, because C++17 leaves a negative number's left shift undefined.
    using sum = std::make_unsigned_t<Word>;

    // One shift of the difference. AVX2 has no arithmetic right shift for 64 bits, so we use the
    // logical one: with the sign bit flipped first, it gives the floor plus a constant. With all
    // the other bits flipped instead, it gives a constant minus the floor, which is how a term is
    // subtracted. make_term() takes those constants out of the sum's initial value.
    struct half_term {
        sum keep;  // All ones, or 0 for a term that is absent.
        sum flip;  // The bits to invert.
        sum right; // The right shift that follows the term's left shift.
        sum of(sum difference) const { return ((difference & keep) ^ flip) >> right; }
    };
    struct term {
        sum left; // The left shift that both halves share.
        half_term first, second;
    };

    Word final_shift;
    sum initial = sum(1) << final_shift >> 1; // Half an output LSB, for rounding.

    term make_term(signed_shift first, signed_shift second)
    {
        const int left = std::max({0, first.shift, second.shift});
        const auto half = [&](signed_shift s) {
            const sum sign_bit = std::numeric_limits<Word>::min();
            const half_term h{s.sign ? ~sum(0) : 0, s.sign < 0 ? ~sign_bit : sign_bit,
                              sum(left - s.shift)};
            initial -= h.of(0);
            return h;
        };
        return {sum(left), half(first), half(second)};
    }
    sum start() const { return initial; }
    sum add(sum total, input a, input b, const term& t) const
    {
        const sum difference = (sum(a) - sum(b)) << t.left;
        return total + t.first.of(difference) + t.second.of(difference);
    }
    output finish(sum total, input, double) const
    {
        using range = std::numeric_limits<Out>;
        return limit<Word>(Word(total) >> final_shift, range::min(), range::max());
    }
};

// The integer datapath on floats. Doubles hold the counts, so nothing wraps and NaN survives.
//
// Where the Python engine calls rint() and floor(), additions do the same here, faster. A double
// near `magic` has no fraction bits, so adding a number to it rounds that number to an integer.
// - Adding `magic` counts to a sample rounds it to a count. The offset cancels in a difference.
// - When truncating, the sum starts at `magic`, so each term is rounded as it is added. A bias of
//   just under a half turns that rounding into a floor.
// - When rounding once, the terms are exact. The sum starts at 0.5, so that ties go up. Adding a
//   larger magic number at the end rounds it to a multiple of 2^final_shift.
struct quantized_datapath : datapath_defaults {
    using input = float;
    using output = float;
    using sum = double;
    static constexpr double magic = 0x1.8p52; // Doubles from 2^52 to 2^53 are exactly 1 apart.

    // One shift of a difference: difference * factor + floor_bias.
    struct half_term {
        double factor, floor_bias;
    };
    struct term {
        half_term first, second;
    };

    double input_lsb;    // One count, in the input's units.
    double initial_sum;  // `magic` when truncating, and 0.5 when rounding once.
    double final_magic;  // The offset that finish() removes from the sum.
    double magic_to_add; // final_magic, or 0 when truncating, as the sum then holds it already.
    double output_lsb;   // One count of the sum, in the input's units.

    // A final_shift of 0 means truncating.
    quantized_datapath(int final_shift, int frac_bits)
        : input_lsb(1 / std::ldexp(1, frac_bits)), initial_sum(final_shift ? 0.5 : magic),
          final_magic(std::ldexp(magic, final_shift)), magic_to_add(final_shift ? final_magic : 0),
          output_lsb(input_lsb / std::ldexp(1, final_shift))
    {
    }
    term make_term(signed_shift first, signed_shift second) const
    {
        const auto half = [&](signed_shift s) {
            const double power = std::ldexp(1, s.shift);
            return half_term{s.sign * power / input_lsb, s.sign * std::min(power - 1, 0.0) / 2};
        };
        return {half(first), half(second)};
    }
    sum start() const { return initial_sum; }
    sum add(sum total, input a, input b, const term& t) const
    {
        const double difference = (a + magic * input_lsb) - (b + magic * input_lsb);
        total += difference * t.first.factor + t.first.floor_bias;
        return total + (difference * t.second.factor + t.second.floor_bias);
    }
    output finish(sum total, input, double scale) const
    {
        return (total + magic_to_add - final_magic) * (output_lsb * scale);
    }
};

// DiscriminatorKernel in _engines/python/kernels.py explains how this stays finite.
struct discriminator_datapath : datapath_defaults {
    using input = iq;
    using output = float;
    using sum = iq;
    using term = float;
    static constexpr bool flushes_denormals = true;

    float weight_scale, silence;

    sum start() const { return {-0.0f, -0.0f}; }
    sum add(const sum& slope, const input& a, const input& b, term w) const
    {
        return {slope.re + (w * a.re - w * b.re), slope.im + (w * a.im - w * b.im)};
    }
    output finish(const sum& slope, const input& x, double scale) const
    {
        const float abs_re = std::abs(x.re), abs_im = std::abs(x.im);
        const float size = abs_re > abs_im ? abs_re : abs_im;
        const float normalizer = 4 / size, re = x.re * normalizer, im = x.im * normalizer;
        const float radians =
            (re * slope.im - im * slope.re) / (re * re + im * im) * normalizer * weight_scale;
        return (size < silence ? 0 : limit<float>(radians, -M_PI, M_PI)) * float(scale);
    }
};

} // namespace gr::lyonsdiff
