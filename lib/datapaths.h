// SPDX-License-Identifier: GPL-3.0-or-later
// The arithmetic of one output value. A datapath begins with start(), add()s one term for each
// pair of samples that it is shown, and finish()es the sum. loop.h runs it over a buffer.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace gr::lyonsdiff
{

template <class Real>
struct folded_datapath {
    using input = Real;
    using output = Real;
    using sum = Real;
    using term = Real;
    static constexpr bool flushes_denormals = true;

    sum start() const { return -0.0; } // The zero that an addition can drop.
    sum add(sum total, input a, input b, term weight) const { return total + weight * (a - b); }
    output finish(sum total, input, double scale) const { return total * Real(scale); }
};

// Python picks a Word that never wraps.
template <class In, class Word, class Out>
struct integer_datapath {
    using input = In;
    using output = Out;
    // Unsigned, because C++17 leaves a negative number's left shift undefined.
    using sum = std::make_unsigned_t<Word>;
    static constexpr bool flushes_denormals = false;

    // AVX2 has no 64-bit arithmetic shift. Flipping the sign bit makes a logical shift floor
    // alike, flipping the other bits instead negates as well, and either adds a constant.
    struct term {
        sum left, right, flip;
    };

    Word final_shift;

    term make_term(int shift, bool subtract) const
    {
        using limits = std::numeric_limits<Word>;
        return {sum(std::max(shift, 0)), sum(std::max(-shift, 0)),
                sum(subtract ? limits::max() : limits::min())};
    }
    sum start() const { return sum(1) << final_shift >> 1; }
    sum add(sum total, input a, input b, const term& t) const
    {
        return total + ((((sum(a) - sum(b)) << t.left) ^ t.flip) >> t.right) - (t.flip >> t.right);
    }
    output finish(sum total, input, double) const
    {
        const Word value = Word(total) >> final_shift;
        const Word low = std::numeric_limits<Out>::min(), high = std::numeric_limits<Out>::max();
        const Word raised = value < low ? low : value;
        return raised > high ? high : raised;
    }
};

// The integer datapath on floats. Doubles hold the counts, so nothing wraps and NaN survives.
struct quantized_datapath {
    using input = float;
    using output = float;
    using sum = double;
    static constexpr bool flushes_denormals = false;

    struct term {
        double to_counts, sign;
    };

    double half, final_factor, count, rounder;

    quantized_datapath(int final_shift, int frac_bits)
        : half(std::floor(std::ldexp(0.5, final_shift))), final_factor(1 / std::ldexp(1, final_shift)),
          count(1 / std::ldexp(1, frac_bits)), rounder(0x1.8p52 * count)
    {
    }

    term make_term(int shift, bool subtract) const
    {
        return {std::ldexp(1 / count, shift), subtract ? -1.0 : 1.0};
    }
    sum start() const { return half; }
    sum add(sum total, input a, input b, const term& t) const
    {
        // The rounder's last bit is one count, so adding it rounds to counts, ties to even.
        return total + t.sign * std::floor(((a + rounder) - (b + rounder)) * t.to_counts);
    }
    output finish(sum total, input, double scale) const
    {
        return std::floor(total * final_factor) * (count * scale);
    }
};

// Doubles hold the square of any float, so no amplitude overflows or underflows.
struct discriminator_datapath {
    // Compilers vectorise these better than std::complex.
    template <class Real>
    struct iq {
        Real re, im;
    };
    using input = iq<float>;
    using output = float;
    using sum = iq<double>;
    using term = double;
    static constexpr bool flushes_denormals = false;

    sum start() const { return {0, 0}; }
    sum add(const sum& slope, const input& a, const input& b, term weight) const
    {
        return {slope.re + weight * (double(a.re) - b.re),
                slope.im + weight * (double(a.im) - b.im)};
    }
    output finish(const sum& slope, const input& centre, double scale) const
    {
        const double re = centre.re, im = centre.im, power = re * re + im * im;
        const double turn = (re * slope.im - im * slope.re) / power;
        const double raised = turn < -M_PI ? -M_PI : turn;
        return (power == 0 ? 0 : raised > M_PI ? M_PI : raised) * scale;
    }
};

} // namespace gr::lyonsdiff
