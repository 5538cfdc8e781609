// SPDX-License-Identifier: GPL-3.0-or-later
// The shift-only kernels.
#include "datapaths.h"
#include "dispatch.h"

namespace gr::lyonsdiff
{
namespace
{

// Two terms that shift the same difference become one pair of the loop.
template <class Datapath>
kernel_ptr shifting(Datapath datapath, int delay, const shift_terms& terms)
{
    constexpr int bits = 8 * sizeof(typename Datapath::sum);
    loop<Datapath> body{datapath, {}, delay};
    const auto shift_of = [&](std::size_t k) {
        require(terms[k].shift > -bits && terms[k].shift < bits, "a shift exceeds the word");
        return signed_shift{terms[k].shift, terms[k].subtract ? -1 : 1};
    };
    for (std::size_t k = 0; k < terms.size(); ++k) {
        const int plus = terms[k].plus, minus = terms[k].minus;
        const signed_shift first = shift_of(k);
        const bool shared =
            k + 1 < terms.size() && terms[k + 1].plus == plus && terms[k + 1].minus == minus;
        const signed_shift second = shared ? shift_of(++k) : signed_shift{first.shift, 0};
        require(std::abs(first.shift - second.shift) < bits, "two shifts exceed the word");
        body.pairs.push_back({plus, minus, body.datapath.make_term(first, second)});
    }
    return on_samples(body);
}

} // namespace

kernel_ptr quantized(int delay, const shift_terms& terms, int final_shift, int frac_bits)
{
    return shifting(quantized_datapath(final_shift, frac_bits), delay, terms);
}

kernel_ptr integer(int delay, const shift_terms& terms, int final_shift, int input_bits,
                   int word_bits, int output_bits)
{
    require(final_shift >= 0 && final_shift < word_bits, "the final shift exceeds the word");
    kernel_ptr made;
    const auto offer = [&](auto in, auto word, auto out) {
        using datapath = integer_datapath<decltype(in), decltype(word), decltype(out)>;
        if (input_bits == 8 * sizeof in && word_bits == 8 * sizeof word &&
            output_bits == 8 * sizeof out)
            made = shifting(datapath{{}, final_shift}, delay, terms);
    };
    offer(std::int16_t(), std::int32_t(), std::int16_t());
    offer(std::int16_t(), std::int32_t(), std::int32_t());
    offer(std::int16_t(), std::int64_t(), std::int16_t());
    offer(std::int16_t(), std::int64_t(), std::int32_t());
    offer(std::int32_t(), std::int64_t(), std::int32_t());
    require(made != nullptr, "no kernel has these widths");
    return made;
}

} // namespace gr::lyonsdiff
