// SPDX-License-Identifier: GPL-3.0-or-later
// The vector types of GCC and Clang, which compile for any processor.
#pragma once

#include "loop.h"

#include <cstring>
#include <utility>

namespace gr::lyonsdiff
{

constexpr std::size_t widest_vector = 64; // In bytes. It is also a cache line.

// The first address from here on at which any vector may start.
inline void* aligned(void* memory)
{
    return static_cast<char*>(memory) + -reinterpret_cast<std::uintptr_t>(memory) % widest_vector;
}

template <class Real, std::size_t Bytes>
struct vectors {
    typedef Real vector __attribute__((vector_size(Bytes)));
    static constexpr std::ptrdiff_t lanes = Bytes / sizeof(Real);

    static LYONSDIFF_INLINE void load(vector& to, const Real* from)
    {
        std::memcpy(&to, from, Bytes);
    }
    static LYONSDIFF_INLINE void store(Real* to, const vector& from)
    {
        std::memcpy(to, &from, Bytes);
    }
    static LYONSDIFF_INLINE void reverse(vector& values) { reverse(values, each_lane()); }

    // Swaps the rows and columns of a square. Each round interleaves its top and bottom halves.
    static LYONSDIFF_INLINE void transpose(vector (&square)[lanes])
    {
#pragma GCC unroll 4
        for (std::ptrdiff_t round = 1; round < lanes; round *= 2) {
            vector next[lanes];
#pragma GCC unroll 8
            for (std::ptrdiff_t k = 0; k < lanes / 2; ++k)
                interleave(next + 2 * k, square[k], square[k + lanes / 2], each_lane());
#pragma GCC unroll 16
            for (std::ptrdiff_t k = 0; k < lanes; ++k)
                square[k] = next[k];
        }
    }

    // Adds the upper half of the lanes to the lower half, until one is left.
    static LYONSDIFF_INLINE Real total(const vector& values)
    {
        if constexpr (lanes == 2) {
            return values[0] + values[1];
        } else {
            using half = vectors<Real, Bytes / 2>;
            typename half::vector halves[2];
            std::memcpy(halves, &values, Bytes);
            return half::total(halves[0] + halves[1]);
        }
    }

private:
    using each_lane = std::make_index_sequence<lanes>;

    // Each lane of `to` gets the lane that its pick names, counting through a and then b.
    template <int... Picks>
    static LYONSDIFF_INLINE void shuffle(vector& to, const vector& a, const vector& b)
    {
#ifdef __clang__
        to = __builtin_shufflevector(a, b, Picks...);
#else
        to = __builtin_shuffle(a, b, decltype(a < b){Picks...});
#endif
    }

    template <std::size_t... Lane>
    static LYONSDIFF_INLINE void reverse(vector& values, std::index_sequence<Lane...>)
    {
        shuffle<(lanes - 1 - Lane)...>(values, values, values);
    }

    template <std::size_t... Lane>
    static LYONSDIFF_INLINE void interleave(vector* two, const vector& a, const vector& b,
                                            std::index_sequence<Lane...>)
    {
        shuffle<(Lane % 2 * lanes + Lane / 2)...>(two[0], a, b);
        shuffle<(Lane % 2 * lanes + (Lane + lanes) / 2)...>(two[1], a, b);
    }
};

} // namespace gr::lyonsdiff
