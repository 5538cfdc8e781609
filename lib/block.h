// SPDX-License-Identifier: GPL-3.0-or-later
// Runs a kernel in a flowgraph. _python_block.py is its twin, and explains the arguments.
#pragma once

#include "kernel.h"

#include <gnuradio/sync_block.h>

#include <atomic>
#include <optional>
#include <utility>

namespace gr::lyonsdiff
{

class kernel_block final : public gr::sync_block
{
public:
    using range = std::pair<double, double>;

    kernel_block(const std::string& name, kernel_ptr kernel, int width, bool hold, bool aligned,
                 std::optional<range> dt_range, const std::string& rate_tag);

    std::atomic<double> factor{1}, dt{1};

    bool start() override;
    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    void on_dt_message(const pmt::pmt_t& message);
    bool offer_dt(double candidate);
    void log_ignored(const char* what, const pmt::pmt_t& value);

    const kernel_ptr d_kernel;
    const std::size_t d_width;
    const bool d_hold;
    const range d_dt_range;
    const pmt::pmt_t d_rate_tag;
    std::vector<gr::tag_t> d_tags;
    std::weak_ptr<gr::block_detail> d_last_detail;
    int d_depth = 0; // How many items of the history count as signal.
};

} // namespace gr::lyonsdiff
