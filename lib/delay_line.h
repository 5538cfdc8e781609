// SPDX-License-Identifier: GPL-3.0-or-later
// Keeps a loop's latest intermediate values from one run to the next. They are only a cache: the
// loop can always compute them again from the input's history.
//
//     | used up |    history    | new values |    free    |
//                                            ^ end
//
// New values go at the end. When they would not fit, the history first moves to the front. A *tile*
// is the section of a run that a loop works on at once. It is longer than the history, so short
// runs need that move only now and then.
#pragma once

#include "loop.h"
#include "vectors.h"

#include <cstring>

namespace gr::lyonsdiff
{

template <class Value>
class delay_line
{
public:
    // What a loop must compute for its next tile of outputs.
    struct extension {
        Value* values;       // Where the new values go.
        std::size_t length;  // How many new values there are.
        std::size_t outputs; // How many output values they are enough for.
        // Whether the history still lies just before `values`.
        bool has_history;
        // The new values start this many items before the first output's newest item. That is the
        // whole history if it is gone, and otherwise only the items that decimation has skipped.
        std::size_t lead;
    };

    // `history` and `tile` count items of `stride` values. The tile must be the longer.
    static std::size_t bytes(std::size_t history, std::size_t tile, std::size_t stride)
    {
        // One vector holds the index of the end, and two are for aligning.
        return 3 * widest_vector + (history + tile) * stride * sizeof(Value);
    }

    // A view of that many bytes of `memory`. Its first aligned vector holds the index of the end.
    delay_line(void* memory, std::size_t history, std::size_t tile)
        : d_end(*static_cast<std::size_t*>(aligned(memory))),
          d_values(static_cast<Value*>(aligned(memory)) + widest_vector / sizeof(Value)),
          d_history(history), d_tile(tile)
    {
    }

    // Makes room for the first outputs of x: as many of `wanted` values as fit a tile.
    template <class Input>
    extension extend(const window<Input>& x, std::size_t wanted)
    {
        // Decimation skips the items between two runs, so the line lacks those.
        const bool has_history = x.since_last_run > 0 && x.since_last_run <= d_history;
        const std::size_t skipped = has_history ? x.since_last_run - 1 : 0;
        const std::size_t lead = has_history ? skipped : d_history;
        const std::size_t outputs = std::min(wanted, x.items_from(d_tile - skipped) * x.stride);
        const std::size_t length = lead * x.stride + x.inputs_for(outputs);

        const std::size_t kept = d_history * x.stride, capacity = kept + d_tile * x.stride;
        if (!has_history) {
            d_end = 0;
        } else if (d_end + length > capacity) {
            // The new values then start an aligned vector, which is faster to work on.
            Value* const new_end = static_cast<Value*>(aligned(d_values + kept));
            std::memmove(new_end - kept, d_values + d_end - kept, kept * sizeof(Value));
            d_end = new_end - d_values;
        }
        d_end += length;
        return {d_values + d_end - length, length, outputs, has_history, lead};
    }

private:
    std::size_t& d_end;
    Value* const d_values;
    const std::size_t d_history, d_tile;
};

} // namespace gr::lyonsdiff
