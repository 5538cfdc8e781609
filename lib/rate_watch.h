// SPDX-License-Identifier: GPL-3.0-or-later
// Logs each new sample rate outside a range, once. _engines/python/rate_watch.py does the same, and
// explains the arguments.
#pragma once

#include <gnuradio/logger.h>

#include <atomic>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

namespace gr::lyonsdiff
{

class rate_watch
{
public:
    rate_watch(std::pair<double, double> expected, double jitter, std::size_t max_rates,
               const std::string& log_name, const std::vector<std::string>& parts)
        : d_expected(expected), d_jitter(jitter), d_seen(max_rates), d_logger(log_name),
          d_parts(parts)
    {
        std::size_t length = 0;
        for (const std::string& part : parts)
            length += part.size() + max_rate_length;
        d_line.reserve(length); // So that the scheduler's thread need not allocate it.
    }

    // Safe from any thread, without a lock: a new rate claims the first slot that still holds 0.
    bool is_new(double rate)
    {
        if (d_expected.first <= rate && rate <= d_expected.second)
            return false;
        for (std::atomic<double>& slot : d_seen) {
            double seen = slot;
            if (seen == 0 && slot.compare_exchange_strong(seen, rate))
                return true;
            if (std::abs(rate - seen) <= d_jitter * seen)
                return false;
        }
        return false;
    }

    // For the block's own thread alone.
    void log_if_new(double rate)
    {
        if (!is_new(rate))
            return;
        char number[max_rate_length] = {};
        // Not snprintf, which writes a decimal comma once Qt has set the locale.
        fmt::format_to_n(number, sizeof number - 1, "{:.8g}", rate);
        d_line.clear();
        for (std::size_t k = 0; k < d_parts.size(); ++k)
            d_line.append(k ? number : "").append(d_parts[k]);
        d_logger.warn("{}", d_line);
    }

private:
    static constexpr std::size_t max_rate_length = 16; // As in -1.2345678e+300, with its final 0.

    const std::pair<double, double> d_expected;
    const double d_jitter;
    std::vector<std::atomic<double>> d_seen;
    gr::logger d_logger;
    const std::vector<std::string> d_parts;
    std::string d_line;
};

} // namespace gr::lyonsdiff
