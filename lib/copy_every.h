// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>

namespace gr::lyonsdiff
{

// A size that the compiler knows.
template <std::size_t Value>
constexpr std::integral_constant<std::size_t, Value> known;

// Copies every `nth` item of `size` bytes, until `to` has `items` of them.
inline void copy_every(std::size_t nth, const void* from, void* to, std::size_t items,
                       std::size_t size)
{
    // With sizes that the compiler knows, this is a vector loop with no calls. It copies
    // `bytes` of each item from `first` to `end`, where items are `step` bytes long.
    const auto copy = [=](auto every, auto step, auto bytes, std::size_t first, std::size_t end) {
#pragma GCC unroll 4
        for (std::size_t k = first; k < end; ++k)
            std::memcpy(static_cast<char*>(to) + k * step,
                        static_cast<const char*>(from) + k * every * step, bytes);
    };
    const auto values = [&](auto bytes) {
        if (nth == 2)
            copy(known<2>, bytes, bytes, 0, items);
        else if (nth == 3)
            copy(known<3>, bytes, bytes, 0, items);
        else if (nth == 4)
            copy(known<4>, bytes, bytes, 0, items);
        else
            copy(nth, bytes, bytes, 0, items);
    };
    // Copies too much of each item but the last, which the next one then overwrites.
    const auto rounded_up = [&](auto bytes) {
        copy(nth, size, bytes, 0, items - 1);
        copy(nth, size, size, items - 1, items);
    };
    if (nth == 1 || items == 0)
        std::memcpy(to, from, items * size);
    else if (size == 4)
        values(known<4>);
    else if (size == 8)
        values(known<8>);
    else if (size < 8 || size > 64)
        copy(nth, size, size, 0, items);
    else if (size <= 16)
        rounded_up(known<16>);
    else if (size <= 32)
        rounded_up(known<32>);
    else
        rounded_up(known<64>);
}

} // namespace gr::lyonsdiff
