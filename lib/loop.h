// SPDX-License-Identifier: GPL-3.0-or-later
// The one loop that runs every datapath, shaped for the compiler to vectorise.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

// Inlining is what compiles the loop for its caller's instruction set.
#define LYONSDIFF_INLINE inline __attribute__((always_inline))

namespace gr::lyonsdiff
{

// A term, and the ages of the samples that it takes: x[n - plus] and x[n - minus].
template <class Term>
struct step {
    int plus, minus;
    Term term;
};

// A signal's recent past. Ages beyond `depth` repeat the oldest sample that exists.
template <class Value>
struct window {
    const Value* newest;
    std::ptrdiff_t stride;
    int depth;

    const Value* at(int age) const { return newest - std::min(age, depth) * stride; }
};

template <class Datapath>
struct loop {
    using input = typename Datapath::input;
    using output = typename Datapath::output;
    using sum = typename Datapath::sum;
    using term = typename Datapath::term;

    Datapath datapath;
    std::vector<step<term>> steps;
    int delay;

    LYONSDIFF_INLINE void run(window<input> x, output* y, std::size_t count, double scale) const
    {
        if (steps.size() <= group)
            return last_pass<true>(0, x, nullptr, y, count, scale);

        alignas(64) sum partial[tile];
        for (std::size_t done = 0; done < count; done += tile) {
            const window<input> part{x.newest + done, x.stride, x.depth};
            const std::size_t n = std::min(tile, count - done);
            pass<group, true, false>(0, part, partial, nullptr, n, scale);
            std::size_t next = group;
            for (; steps.size() - next > group; next += group)
                pass<group, false, false>(next, part, partial, nullptr, n, scale);
            last_pass<false>(next, part, partial, y + done, n, scale);
        }
    }

private:
    // A pass keeps `group` steps in registers. Longer filters carry sums from pass to pass in a
    // tile that stays in the first-level cache.
    static constexpr std::size_t group = 4, tile = 4096 / sizeof(sum);

    // Stream buffers usually lie in another core's cache. Asking early hides that wait behind
    // the arithmetic. A prefetch never faults, so it may pass the buffer's end.
    static constexpr std::size_t stretch = 64, cache_line = 64, bytes_ahead = 1024;

    template <bool ToWrite, class Value>
    static LYONSDIFF_INLINE void prefetch(const Value* values)
    {
        const std::uintptr_t ahead = reinterpret_cast<std::uintptr_t>(values) + bytes_ahead;
        for (std::size_t byte = 0; byte < stretch * sizeof(Value); byte += cache_line)
            __builtin_prefetch(reinterpret_cast<const void*>(ahead + byte), ToWrite);
    }

    template <std::size_t Steps, bool First, bool Last>
    LYONSDIFF_INLINE void pass(std::size_t from, window<input> x, sum* __restrict partial,
                               output* __restrict y, std::size_t count, double scale) const
    {
        const Datapath path = datapath;
        const input *a[Steps], *b[Steps], *centre = x.at(delay);
        term terms[Steps];
        for (std::size_t k = 0; k < Steps; ++k) {
            a[k] = x.at(steps[from + k].plus);
            b[k] = x.at(steps[from + k].minus);
            terms[k] = steps[from + k].term;
        }
        const auto one = [&](std::size_t i) __attribute__((always_inline)) {
            sum total = First ? path.start() : partial[i];
#pragma GCC unroll 4
            for (std::size_t k = 0; k < Steps; ++k)
                total = path.add(total, a[k][i], b[k][i], terms[k]);
            if constexpr (Last)
                y[i] = path.finish(total, centre[i], scale);
            else
                partial[i] = total;
        };
        std::size_t done = 0;
        for (; done + stretch <= count; done += stretch) {
            if constexpr (First)
                prefetch<false>(x.newest + done);
            if constexpr (Last)
                prefetch<true>(y + done);
#pragma GCC ivdep
            for (std::size_t i = 0; i < stretch; ++i)
                one(done + i);
        }
#pragma GCC ivdep
        for (; done < count; ++done)
            one(done);
    }

    template <bool First, std::size_t Steps = group>
    LYONSDIFF_INLINE void last_pass(std::size_t from, window<input> x, sum* partial, output* y,
                                    std::size_t count, double scale) const
    {
        if (steps.size() - from == Steps)
            pass<Steps, First, true>(from, x, partial, y, count, scale);
        else if constexpr (Steps > 1)
            last_pass<First, Steps - 1>(from, x, partial, y, count, scale);
    }
};

} // namespace gr::lyonsdiff
