// SPDX-License-Identifier: GPL-3.0-or-later
// Runs a kernel in a flowgraph. _engines/python/block.py does the same, and explains the arguments.
#pragma once

#include "kernel.h"
#include "latest.h"

#include <gnuradio/sync_decimator.h>

#include <atomic>
#include <utility>

namespace gr::lyonsdiff
{

class kernel_block final : public gr::sync_decimator
{
public:
    using range = std::pair<double, double>;
    // As RateCheck and Plan in plans.py.
    using rate_check = std::tuple<double, double, std::string, double>;
    using plan = std::tuple<kernel_ptr, double, range, rate_check>;

    kernel_block(const std::string& name, const plan& first, int width, int decimation, bool hold,
                 bool aligned, bool dt_port, const std::string& rate_tag, double rate_scale,
                 bool has_warned);

    std::atomic<double> dt{1};

    // Safe beside work(), but for one caller at a time: the bindings hold Python's lock.
    void set_plan(const plan& next);

    int fixed_rate_noutput_to_ninput(int outputs) override;
    bool start() override;
    bool stop() override;
    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    struct ready_plan {
        kernel_ptr kernel;
        double factor;
        range dt_range;
        rate_check rates;
        std::vector<char> scratch;
    };

    int hold_first_item(const char* items, int outputs);
    void check_rate(const ready_plan& current, bool has_ended);
    void on_dt_message(const pmt::pmt_t& message);
    void offer_dt(double candidate, const ready_plan& current, const char* what,
                  const pmt::pmt_t& value);

    const value_type d_input, d_output;
    const int d_delay;
    const std::size_t d_width;
    const pmt::pmt_t d_rate_tag;
    const double d_rate_scale;
    latest<ready_plan> d_plan;
    std::vector<gr::tag_t> d_tags;
    std::weak_ptr<gr::block_detail> d_last_detail;
    // With `hold`, the first outputs read this in place of the input buffer, whose history is
    // zeros. It has 2 * delay copies of the first item, and then the first 2 * delay items.
    const std::unique_ptr<char[]> d_held_input;
    int d_items_held = 0;
    int d_alignment = 1;     // As it was before the start.
    double d_checked_lowest; // When it changes, the filter is for a new rate, and may warn again.
    double d_warning_due;    // 0 while the rates agree, then a deadline, and infinite once warned.
};

} // namespace gr::lyonsdiff
