// SPDX-License-Identifier: GPL-3.0-or-later
// Logs each new sample rate outside a range, once. _engines/python/rate_watch.py does the same, and
// explains the arguments and the methods. After the constructor, only the logger allocates, as it
// writes a warning.
#pragma once

#include <gnuradio/logger.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace gr::lyonsdiff
{

class rate_watch
{
public:
    rate_watch(std::pair<double, double> expected, double jitter, std::size_t max_rates,
               double wait_seconds, const std::string& log_name,
               const std::vector<std::string>& parts)
        : d_expected(expected), d_jitter(jitter), d_max_rates(max_rates),
          d_wait_seconds(wait_seconds), d_logger(log_name), d_parts(parts)
    {
        d_seen.reserve(max_rates);
        d_waiting.reserve(max_rates);
        std::size_t length = 0;
        for (const std::string& part : parts)
            length += part.size() + max_rate_length;
        d_line.reserve(length);
    }

    bool claim(double rate)
    {
        const std::scoped_lock lock(d_mutex);
        const auto is_near = [&](double seen) { return std::abs(rate - seen) <= d_jitter * seen; };
        if ((d_expected.first <= rate && rate <= d_expected.second) ||
            d_seen.size() >= d_max_rates || std::any_of(d_seen.begin(), d_seen.end(), is_near))
            return false;
        d_seen.push_back(rate);
        return true;
    }

    void on_new_rate(double rate)
    {
        const std::scoped_lock lock(d_mutex);
        d_inherited = 0;
        if (claim(rate)) {
            d_waiting.push_back(rate);
            d_due = now() + d_wait_seconds;
        }
    }

    void on_new_filter(double rate)
    {
        const std::scoped_lock lock(d_mutex);
        d_inherited = rate;
        d_due = now() + d_wait_seconds;
    }

    // work() calls this. While nothing waits, it neither locks nor reads the clock.
    void log_if_due()
    {
        if (d_due != 0 && now() >= d_due)
            log_now();
    }

    void log_now()
    {
        const std::scoped_lock lock(d_mutex);
        if (d_inherited != 0)
            on_new_rate(d_inherited);
        for (const double rate : d_waiting)
            log(rate);
        d_waiting.clear();
        d_due = 0;
    }

private:
    static constexpr std::size_t max_rate_length = 16; // As in -1.2345678e+300, with its final 0.

    static double now()
    {
        const auto since_epoch = std::chrono::steady_clock::now().time_since_epoch();
        return std::chrono::duration<double>(since_epoch).count();
    }

    void log(double rate)
    {
        char number[max_rate_length] = {};
        // Not snprintf, which writes a decimal comma once Qt has set the locale.
        fmt::format_to_n(number, sizeof number - 1, "{:.8g}", rate);
        d_line.clear();
        for (std::size_t k = 0; k < d_parts.size(); ++k)
            d_line.append(k ? number : "").append(d_parts[k]);
        d_logger.warn("{}", d_line);
    }

    const std::pair<double, double> d_expected;
    const double d_jitter;
    const std::size_t d_max_rates;
    const double d_wait_seconds;
    gr::logger d_logger;
    const std::vector<std::string> d_parts;
    std::vector<double> d_seen, d_waiting;
    double d_inherited = 0;
    std::atomic<double> d_due{0};
    std::string d_line;
    std::recursive_mutex d_mutex;
};

} // namespace gr::lyonsdiff
