// SPDX-License-Identifier: GPL-3.0-or-later
// The one loop that runs every datapath, shaped for the compiler to vectorise.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

// Inlining is what compiles the loop for its caller's instruction set.
#define LYONSDIFF_INLINE inline __attribute__((always_inline))

// Tells the compiler that the next loop's output does not overlap its inputs.
#ifdef __clang__
#define LYONSDIFF_NO_OVERLAP _Pragma("clang loop vectorize(assume_safety)")
#else
#define LYONSDIFF_NO_OVERLAP _Pragma("GCC ivdep")
#endif

namespace gr::lyonsdiff
{

// A term, and the ages of the two samples that it takes: x[n - a] and x[n - b].
template <class Term>
struct sample_pair {
    int a, b;
    Term term;
};

// A signal's recent past. Ages beyond `depth` repeat the oldest sample that exists.
template <class Value>
struct window {
    const Value* newest;
    std::ptrdiff_t stride;
    int depth;

    const Value* at(int age) const { return newest - std::min(age, depth) * stride; }
    window later(std::size_t values) const { return {newest + values, stride, depth}; }
};

template <class Datapath>
struct loop {
    using input = typename Datapath::input;
    using output = typename Datapath::output;
    using sum = typename Datapath::sum;
    using term = typename Datapath::term;
    static constexpr bool flushes_denormals = Datapath::flushes_denormals;

    Datapath datapath;
    std::vector<sample_pair<term>> pairs;
    int delay;

    std::size_t scratch_bytes(std::size_t) const { return 0; }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<input> x, output* y, std::size_t count, double scale,
                              void* = nullptr) const
    {
        if (pairs.size() <= group)
            return last_pass<true>(0, x, nullptr, y, count, scale);

        alignas(64) sum partial[tile];
        for (std::size_t done = 0; done < count; done += tile) {
            const std::size_t n = std::min(tile, count - done);
            pass<group, true, false>(0, x.later(done), partial, nullptr, n, scale);
            std::size_t next = group;
            for (; pairs.size() - next > group; next += group)
                pass<group, false, false>(next, x.later(done), partial, nullptr, n, scale);
            last_pass<false>(next, x.later(done), partial, y + done, n, scale);
        }
    }

    // As run(), for a loop that is known to have one pair.
    LYONSDIFF_INLINE void run_single(window<input> x, output* y, std::size_t count) const
    {
        pass<1, true, true>(0, x, nullptr, y, count, 1);
    }

    // A pass keeps `group` terms in registers. Longer filters carry sums from pass to pass in a
    // tile that stays in the first-level cache.
    static constexpr std::size_t group = 4, tile = 4096 / sizeof(sum);

    // Stream buffers usually lie in another core's cache. Asking early hides that wait behind
    // the arithmetic. A prefetch never faults, so it may pass the buffer's end.
    static constexpr std::size_t stretch = 64, cache_line = 64, bytes_ahead = 1024;

    template <bool ToWrite, std::size_t Count = stretch, class Value>
    static LYONSDIFF_INLINE void prefetch(const Value* values)
    {
        const std::uintptr_t ahead = reinterpret_cast<std::uintptr_t>(values) + bytes_ahead;
        for (std::size_t byte = 0; byte < Count * sizeof(Value); byte += cache_line)
            __builtin_prefetch(reinterpret_cast<const void*>(ahead + byte), ToWrite);
    }

private:
    template <std::size_t Pairs, bool First, bool Last>
    LYONSDIFF_INLINE void pass(std::size_t from, window<input> x, sum* __restrict partial,
                               output* __restrict y, std::size_t count, double scale) const
    {
        const Datapath path = datapath;
        const input *a[Pairs], *b[Pairs], *centre = x.at(delay);
        term terms[Pairs];
        for (std::size_t k = 0; k < Pairs; ++k) {
            a[k] = x.at(pairs[from + k].a);
            b[k] = x.at(pairs[from + k].b);
            terms[k] = pairs[from + k].term;
        }
        const auto one = [&](std::size_t i) __attribute__((always_inline)) {
            sum total = First ? path.start() : partial[i];
#pragma GCC unroll 4
            for (std::size_t k = 0; k < Pairs; ++k)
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
            LYONSDIFF_NO_OVERLAP
            for (std::size_t i = 0; i < stretch; ++i)
                one(done + i);
        }
        LYONSDIFF_NO_OVERLAP
        for (; done < count; ++done)
            one(done);
    }

    template <bool First, std::size_t Pairs = group>
    LYONSDIFF_INLINE void last_pass(std::size_t from, window<input> x, sum* partial, output* y,
                                    std::size_t count, double scale) const
    {
        if (pairs.size() - from == Pairs)
            pass<Pairs, First, true>(from, x, partial, y, count, scale);
        else if constexpr (Pairs > 1)
            last_pass<First, Pairs - 1>(from, x, partial, y, count, scale);
    }
};

} // namespace gr::lyonsdiff
