// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <utility>

namespace gr::lyonsdiff
{

// Hands values from one writing thread to one reading thread: a triple buffer. Each side owns a
// slot and swaps it for the spare one, so the reader never waits, allocates or frees.
template <class Value>
class latest
{
public:
    void write(Value value)
    {
        d_slots[d_writing] = std::move(value);
        d_writing = d_spare.exchange(d_writing | unread) & ~unread;
    }

    // Valid until the next read().
    Value& read()
    {
        if (d_spare & unread)
            d_reading = d_spare.exchange(d_reading) & ~unread;
        return d_slots[d_reading];
    }

private:
    static constexpr unsigned unread = 4; // A flag beside the spare slot's index.

    Value d_slots[3];
    unsigned d_writing = 0, d_reading = 1;
    std::atomic<unsigned> d_spare{2};
};

} // namespace gr::lyonsdiff
