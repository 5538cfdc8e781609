// SPDX-License-Identifier: GPL-3.0-or-later
// The loop that can run any datapath, shaped for the compiler to vectorise.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

// Inlining is what compiles the loop for its caller's instruction set.
#define LYONSDIFF_INLINE inline __attribute__((always_inline))

// Tells the compiler that no iteration of the next loop reads what an earlier one wrote.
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

// The input that a run of outputs needs. An item is `stride` values, one from each interleaved
// signal, and every `decimation`th item has an output item.
template <class Value>
struct window {
    const Value* newest; // The newest input of the first output.
    std::ptrdiff_t stride;
    std::size_t decimation;
    std::size_t since_last_run = 0; // As in `job`.

    const Value* at(int age) const { return newest - age * stride; }

    // These two take a count of output values. With decimation, it must make whole items.
    window later(std::size_t outputs) const
    {
        return {newest + outputs * decimation, stride, decimation,
                outputs ? decimation : since_last_run};
    }
    std::size_t inputs_for(std::size_t outputs) const
    {
        return outputs * decimation - (decimation - 1) * stride;
    }

    // How many output items this many input items give.
    std::size_t items_from(std::size_t items) const { return (items - 1) / decimation + 1; }
};

template <class Datapath>
struct loop {
    using input = typename Datapath::input;
    using output = typename Datapath::output;
    using sum = typename Datapath::sum;
    using term = typename Datapath::term;
    static constexpr bool flushes_denormals = Datapath::flushes_denormals;
    // With decimation, restarting the loop for each output item takes about as long as computing
    // this many values (measured). If fewer lie between the items, dispatch.h computes and
    // discards them.
    static constexpr std::size_t max_discarded = sizeof(sum) > 4 ? 48 : 128;

    Datapath datapath;
    std::vector<sample_pair<term>> pairs;
    int delay;

    std::size_t scratch_bytes(std::size_t) const { return 0; }

    // Whether each pair lies just inside the one before: (a, b), (a + 1, b - 1) and so on.
    bool has_nested_pairs() const
    {
        const auto breaks = [](auto& p, auto& next) {
            return next.a != p.a + 1 || next.b != p.b - 1;
        };
        return std::adjacent_find(pairs.begin(), pairs.end(), breaks) == pairs.end();
    }

    template <std::size_t VectorBytes>
    LYONSDIFF_INLINE void run(window<input> x, output* y, std::size_t count, double scale,
                              void* = nullptr) const
    {
        // With decimation, only the values of one item are neighbours in memory.
        const std::size_t neighbours = x.decimation > 1 ? x.stride : count;
        for (std::size_t done = 0; done < count; done += neighbours)
            in_passes({x.later(done).newest, x.stride, 1}, y + done, neighbours, scale);
    }

private:
    // A pass keeps `group` terms in registers. Longer filters carry sums from pass to pass in a
    // tile that stays in the first-level cache.
    static constexpr std::size_t group = 4, tile = 4096 / sizeof(sum);

    // Stream buffers usually lie in another core's cache. Asking early hides that wait behind
    // the arithmetic. A prefetch never faults, so it may pass the buffer's end.
    // It is done once for each `segment` outputs.
    static constexpr std::size_t segment = 64, cache_line = 64, bytes_ahead = 1024;

    template <bool ToWrite, class Value>
    static LYONSDIFF_INLINE void prefetch(const Value* values)
    {
        const std::uintptr_t ahead = reinterpret_cast<std::uintptr_t>(values) + bytes_ahead;
        for (std::size_t byte = 0; byte < segment * sizeof(Value); byte += cache_line)
            __builtin_prefetch(reinterpret_cast<const void*>(ahead + byte), ToWrite);
    }

    LYONSDIFF_INLINE void in_passes(window<input> x, output* y, std::size_t count,
                                    double scale) const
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

    // Adds `Pairs` terms to each sum. The first pass starts the sums, and the last finishes them.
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
        for (; done + segment <= count; done += segment) {
            if constexpr (First)
                prefetch<false>(x.newest + done);
            if constexpr (Last)
                prefetch<true>(y + done);
            LYONSDIFF_NO_OVERLAP
            for (std::size_t i = 0; i < segment; ++i)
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
