// SPDX-License-Identifier: GPL-3.0-or-later
// Builds each kernel from a datapath and a loop, and runs it with the best instruction set.
#include "kernel.h"

#include "copy_every.h"
#include "datapaths.h"
#include "dot_product.h"
#include "first_differences.h"
#include "interpolated_sum.h"
#include "loop.h"
#include "transposed_sum.h"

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

// Body is the loop that computes the outputs, such as transposed_sum or dot_product.
template <class Body>
class compiled_kernel final : public kernel
{
    using in = typename Body::input;
    using out = typename Body::output;

public:
    explicit compiled_kernel(Body body)
        : kernel(type_of<in>(), type_of<out>(), body.delay), d_body(std::move(body))
    {
    }

    std::size_t scratch_bytes(std::size_t stride) const override
    {
        return d_body.scratch_bytes(stride);
    }

    void run(const job& work, std::size_t isa) const override
    {
        // From one kept item to the next is `step` values, of which step - stride are discarded.
        const std::size_t stride = work.stride, step = work.decimation * stride;
        if (work.decimation == 1 || step - stride >= Body::max_discarded)
            return run_on(isa, work);

        // With so few discarded, it is faster to compute every output, and copy the kept ones.
        alignas(64) out all[4096]; // It stays in the first-level cache.
        const std::size_t kept_per_tile = std::size(all) / step * stride;
        for (std::size_t done = 0; done < work.count; done += kept_per_tile) {
            const std::size_t items = std::min(kept_per_tile, work.count - done) / stride;
            const in* newest = static_cast<const in*>(work.newest) + done * work.decimation;
            run_on(isa,
                   {newest, stride, 1, all, (items - 1) * step + stride, work.scale, work.scratch});
            copy_every(work.decimation, all, static_cast<out*>(work.out) + done, items,
                       stride * sizeof(out));
        }
    }

private:
    void run_on([[maybe_unused]] std::size_t isa, const job& work) const
    {
#ifdef __x86_64__
        // Denormals slow x86 arithmetic many times over. ARM64 runs them at full speed.
        const unsigned mode = _mm_getcsr();
        if (Body::flushes_denormals)
            _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
        constexpr decltype(&compiled_kernel::baseline) worst_first[] = {
            &compiled_kernel::baseline, &compiled_kernel::avx2, &compiled_kernel::avx512};
        (this->*worst_first[d_best - isa])(work);
        _mm_setcsr(mode);
#else
        baseline(work);
#endif
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run_with(const job& j) const
    {
        const window<in> x{static_cast<const in*>(j.newest), std::ptrdiff_t(j.stride),
                           j.decimation};
        d_body.template run<VectorBytes>(x, static_cast<out*>(j.out), j.count, j.scale, j.scratch);
    }

    __attribute__((noinline)) void baseline(const job& work) const { run_with<16>(work); }
#ifdef __x86_64__
    __attribute__((target("avx2"))) void avx2(const job& work) const { run_with<32>(work); }
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,prfchw"))) void
    avx512(const job& work) const
    {
        run_with<64>(work);
    }
    const std::size_t d_best = instruction_sets().size() - 1;
#endif
    const Body d_body;
};

template <class Body>
kernel_ptr compile(Body body)
{
    return std::make_shared<compiled_kernel<Body>>(std::move(body));
}

template <class Datapath>
loop<Datapath> checked(loop<Datapath> body, std::int64_t oldest)
{
    require(!body.pairs.empty(), "a kernel needs a term");
    for (const auto& pair : body.pairs)
        require(std::min(pair.a, pair.b) >= 0 && std::max(pair.a, pair.b) <= oldest,
                "a term lies outside the filter");
    return body;
}

template <class Datapath>
loop<Datapath> weighted(Datapath datapath, int delay, const weighted_pairs& pairs)
{
    loop<Datapath> body{datapath, {}, delay};
    for (const auto& [a, b, weight] : pairs)
        body.pairs.push_back({a, b, typename Datapath::term(weight)});
    return body;
}

template <class Datapath>
kernel_ptr on_samples(loop<Datapath> body)
{
    return compile(checked(body, 2LL * body.delay));
}

// Hands `use` the loop that the sum asks for.
template <class Real, pairing Pairing, class Use>
kernel_ptr with_sum(int delay, const weighted_sum& sum, Use use)
{
    const auto& [pairs, dot, factor] = sum;
    require(factor > 0 && (factor & (factor - 1)) == 0, "the factor must be a power of two");
    // There is one first difference fewer than there are samples.
    const std::int64_t oldest = 2LL * delay - (Pairing == pairing::sum);
    const auto plain = checked(weighted(weighted_datapath<Real, Pairing>(), delay, pairs), oldest);
    if (factor == 1 && !dot)
        return use(transposed_sum<Real, Pairing>(plain));
    require(plain.has_nested_pairs() && plain.pairs.back().a <= plain.pairs.front().b,
            "this loop needs nested pairs");
    if (factor > 1)
        return use(interpolated_sum<Real, Pairing>(plain, factor, oldest));
    require(pairs.size() % partial_sums == 0, "a dot product needs whole vectors of pairs");
    return use(dot_product<Real, Pairing>(plain));
}

template <class Input, class Real, class Difference>
kernel_ptr on_first_differences(Difference difference, int delay, const weighted_sum& sum)
{
    return with_sum<Real, pairing::sum>(delay, sum, [&](auto summing) {
        return compile(first_difference_filter<Input, Difference, decltype(summing)>{
            difference, std::move(summing), delay});
    });
}

// Two terms that shift the same difference become one pair of the loop.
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
        body.pairs.push_back({plus, minus, body.datapath.make_term(first, second)});
    }
    return on_samples(body);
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
    require(delay > 0 && delay < 1 << 18, "the delay is out of range");
}

kernel_ptr folded(int delay, const weighted_sum& sum, int bits)
{
    require(bits == 32 || bits == 64, "no kernel has this width");
    const auto use = [](auto summing) { return compile(std::move(summing)); };
    return bits == 32 ? with_sum<float, pairing::difference>(delay, sum, use)
                      : with_sum<double, pairing::difference>(delay, sum, use);
}

kernel_ptr unwrapping(int delay, const weighted_sum& sum, int bits, double period)
{
    require(bits == 32 || bits == 64, "no kernel has this width");
    return bits == 32 ? on_first_differences<float, float>(wrapped_difference<float>{float(period)},
                                                           delay, sum)
                      : on_first_differences<double, double>(wrapped_difference<double>{period},
                                                             delay, sum);
}

kernel_ptr phase(int delay, const weighted_sum& sum)
{
    return on_first_differences<iq, float>(phase_difference(), delay, sum);
}

kernel_ptr discriminator(int delay, const weighted_pairs& pairs, float weight_scale, float silence)
{
    return on_samples(weighted(discriminator_datapath{{}, weight_scale, silence}, delay, pairs));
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
