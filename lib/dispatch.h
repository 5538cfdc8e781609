// SPDX-License-Identifier: GPL-3.0-or-later
// Turns a loop into a kernel, which is compiled for each instruction set and runs with the best.
#pragma once

#include "copy_every.h"
#include "kernel.h"
#include "loop.h"

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

namespace gr::lyonsdiff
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
            run_on(isa, {newest, stride, 1, all, (items - 1) * step + stride, work.scale,
                         work.scratch, done ? work.decimation : work.since_last_run});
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
        const window<in> x{static_cast<const in*>(j.newest), std::ptrdiff_t(j.stride), j.decimation,
                           j.since_last_run};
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

// Returns the loop, unless one of its pairs has an age above `oldest`.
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
kernel_ptr on_samples(loop<Datapath> body)
{
    return compile(checked(body, 2LL * body.delay));
}

} // namespace gr::lyonsdiff
