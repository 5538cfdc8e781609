// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel.h"

#include "datapaths.h"
#include "loop.h"

#include <stdexcept>

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

namespace gr::lyonsdiff
{
namespace
{

template <class Value>
constexpr value_type type_of()
{
    const char* format = std::is_same_v<Value, std::int16_t>   ? "h"
                         : std::is_same_v<Value, std::int32_t> ? "i"
                         : std::is_same_v<Value, float>        ? "f"
                         : std::is_same_v<Value, double>       ? "d"
                                                               : "Zf";
    return {sizeof(Value), alignof(Value), format};
}

template <class Datapath>
class compiled_kernel final : public kernel
{
    using in = typename Datapath::input;
    using out = typename Datapath::output;

public:
    explicit compiled_kernel(loop<Datapath> body)
        : kernel(type_of<in>(), type_of<out>(), body.delay), d_loop(std::move(body))
    {
        require(!d_loop.steps.empty(), "a kernel needs a term");
        for (const auto& s : d_loop.steps)
            require(std::min(s.plus, s.minus) >= 0 && std::max(s.plus, s.minus) <= 2 * delay,
                    "a term lies outside the filter");
    }

    void run(const void* newest, std::size_t stride, int depth, void* output, std::size_t count,
             double scale, [[maybe_unused]] std::size_t isa) const override
    {
        const window<in> x{static_cast<const in*>(newest), std::ptrdiff_t(stride), depth};
        out* y = static_cast<out*>(output);
#ifdef __x86_64__
        // Denormals slow x86 arithmetic many times over. ARM64 runs them at full speed.
        const unsigned mode = _mm_getcsr();
        if (Datapath::flushes_denormals)
            _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
        constexpr decltype(&compiled_kernel::baseline) worst_first[] = {
            &compiled_kernel::baseline, &compiled_kernel::avx2, &compiled_kernel::avx512};
        (this->*worst_first[d_best - isa])(x, y, count, scale);
        _mm_setcsr(mode);
#else
        baseline(x, y, count, scale);
#endif
    }

private:
    __attribute__((noinline)) void baseline(window<in> x, out* y, std::size_t n, double s) const
    {
        d_loop.run(x, y, n, s);
    }
#ifdef __x86_64__
    __attribute__((target("avx2"))) void avx2(window<in> x, out* y, std::size_t n, double s) const
    {
        d_loop.run(x, y, n, s);
    }
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,prfchw"))) void
    avx512(window<in> x, out* y, std::size_t n, double s) const
    {
        d_loop.run(x, y, n, s);
    }
    const std::size_t d_best = instruction_sets().size() - 1;
#endif
    const loop<Datapath> d_loop;
};

template <class Datapath>
kernel_ptr weighted(Datapath datapath, int delay, const weighted_pairs& pairs)
{
    loop<Datapath> body{datapath, {}, delay};
    for (const auto& [plus, minus, weight] : pairs)
        body.steps.push_back({plus, minus, typename Datapath::term(weight)});
    return std::make_shared<compiled_kernel<Datapath>>(std::move(body));
}

template <class Datapath>
kernel_ptr shifting(Datapath datapath, int delay, const shift_terms& terms)
{
    constexpr int bits = 8 * sizeof(typename Datapath::sum);
    loop<Datapath> body{datapath, {}, delay};
    const auto shift_of = [&](std::size_t k) {
        const auto [plus, minus, shift, subtract] = terms[k];
        require(shift > -bits && shift < bits, "a shift exceeds the word");
        return signed_shift{shift, subtract ? -1 : 1};
    };
    for (std::size_t k = 0; k < terms.size(); ++k) {
        const int plus = std::get<0>(terms[k]), minus = std::get<1>(terms[k]);
        const signed_shift first = shift_of(k);
        const bool shared = k + 1 < terms.size() && std::get<0>(terms[k + 1]) == plus &&
                            std::get<1>(terms[k + 1]) == minus;
        const signed_shift second = shared ? shift_of(++k) : signed_shift{first.shift, 0};
        require(std::abs(first.shift - second.shift) < bits, "two shifts exceed the word");
        body.steps.push_back({plus, minus, body.datapath.make_term(first, second)});
    }
    return std::make_shared<compiled_kernel<Datapath>>(std::move(body));
}

} // namespace

void require(bool condition, const char* complaint)
{
    if (!condition)
        throw std::invalid_argument(complaint);
}

const std::vector<std::string>& instruction_sets()
{
    static const auto sets = []() -> std::vector<std::string> {
#ifdef __x86_64__
        if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
            __builtin_cpu_supports("avx512vl"))
            return {"avx512", "avx2", "baseline"};
        if (__builtin_cpu_supports("avx2"))
            return {"avx2", "baseline"};
#endif
        return {"baseline"};
    }();
    return sets;
}

kernel::kernel(value_type input, value_type output, int delay)
    : input(input), output(output), delay(delay)
{
    require(delay > 0 && delay < 1 << 10, "the delay is out of range");
}

kernel_ptr folded(int delay, const weighted_pairs& pairs, int bits)
{
    require(bits == 32 || bits == 64, "no kernel has this width");
    return bits == 32 ? weighted(folded_datapath<float>(), delay, pairs)
                      : weighted(folded_datapath<double>(), delay, pairs);
}

kernel_ptr discriminator(int delay, const weighted_pairs& pairs, float unit, float silence)
{
    return weighted(discriminator_datapath{unit, silence}, delay, pairs);
}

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
            made = shifting(datapath{final_shift}, delay, terms);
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
