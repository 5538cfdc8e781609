// SPDX-License-Identifier: GPL-3.0-or-later
// Keeps a loop's latest intermediate values from one run to the next. They are only a cache: the
// loop can always compute them again from the input's history.
//
//     | state |     dead     |    kept    | appended |     free     |
//                                                    ^ end
//
// Values are appended at the end. When they would not fit, the kept ones first move to the front.
// There is room for twice the kept values and a tile, so each value moves once at most.
#pragma once

#include "vectors.h"

#include <cstring>

namespace gr::lyonsdiff
{

template <class Value>
class delay_line
{
public:
    // `kept` and `tile` count values. An append() takes at most their sum.
    static std::size_t bytes(std::size_t kept, std::size_t tile)
    {
        return 2 * widest_vector + (2 * kept + tile) * sizeof(Value);
    }

    // A view of that many bytes of `memory`, which holds the line between two runs.
    delay_line(void* memory, std::size_t kept, std::size_t tile)
        : d_end(*static_cast<std::size_t*>(aligned(memory))),
          d_values(static_cast<Value*>(aligned(memory)) + widest_vector / sizeof(Value)),
          d_kept(kept), d_capacity(2 * kept + tile)
    {
    }

    void clear() { d_end = 0; }

    // Returns the place for `count` new values. The kept ones lie just before it.
    Value* append(std::size_t count)
    {
        if (d_end + count > d_capacity) {
            std::memmove(d_values, d_values + d_end - d_kept, d_kept * sizeof(Value));
            d_end = d_kept;
        }
        d_end += count;
        return d_values + d_end - count;
    }

private:
    std::size_t& d_end;
    Value* const d_values;
    const std::size_t d_kept, d_capacity;
};

} // namespace gr::lyonsdiff
