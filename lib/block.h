// SPDX-License-Identifier: GPL-3.0-or-later
// Runs a kernel in a flowgraph. _engines/python/block.py does the same for the Python engine.
#pragma once

#include "kernel.h"
#include "latest.h"

#include <gnuradio/sync_decimator.h>

#include <atomic>
#include <cstdint>

namespace gr::lyonsdiff
{

// The values from `low` to `high`, both included.
struct range {
    double low, high;
};

// The sample rates that suit a filter, and the warning for any other.
struct rate_check {
    double lowest, highest; // In Hz.
    std::string warning;    // A format string, whose field 0 is the block's rate.
    double sample_rate;     // The rate of a block that has no dt. With 0, the rate is 1 / dt.
};

// One filter, ready to run. The output is the kernel's sum, times `factor`, over dt.
struct plan {
    kernel_ptr kernel;
    double factor;
    range dt_range; // In seconds. With any other dt, factor / dt would not fit the output's type.
    rate_check rates;
};

class kernel_block final : public gr::sync_decimator
{
public:
    // first: the plan to start with. It fixes the block's delay and its items' types.
    // width: the kernel's values in one stream item.
    // decimation: input items for each output item.
    // hold: whether the history starts as copies of the first item, and not as zeros.
    // aligned: whether to offer the delayed input as a second output.
    // dt_port: whether messages can set dt.
    // rate_tag: the key of tags that set dt to 1 / (value * rate_scale), or "".
    // has_warned: whether the caller has already reported that `first` does not suit the rate.
    kernel_block(const std::string& name, const plan& first, int width, int decimation, bool hold,
                 bool aligned, bool dt_port, const std::string& rate_tag, double rate_scale,
                 bool has_warned);

    std::atomic<double> dt{1}; // Seconds between input items.

    // It may be called while work() runs, by one thread at a time: the bindings hold Python's lock.
    void set_plan(const plan& next);

    int fixed_rate_noutput_to_ninput(int outputs) override;
    bool start() override;
    bool stop() override;
    int work(int requested, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    struct ready_plan : plan {
        std::vector<char> scratch; // The kernel's. It holds any delay lines.
        bool has_run = false;      // Whether those are valid: the last output came from this plan.
    };

    // The buffers of one call of work(), and how far it has got.
    struct call {
        const char* input;      // The first output's newest item.
        const char* held_input; // The same item in d_held_input.
        int held_outputs;       // How many outputs must read from there.
        char* output;
        char* aligned_output; // Null if that port is not connected.
        int done;             // The outputs that have been written.
    };

    int outputs_for_half_the_input_buffer() const;
    call begin_call(int count, gr_vector_const_void_star& in, gr_vector_void_star& out);
    int hold_first_item(const char* items, int outputs);
    void follow_rate_tags(int count, ready_plan& current, call& buffers);
    void run_until(int goal, ready_plan& current, call& buffers);
    void check_rate(const rate_check& rates, bool has_ended);
    void on_dt_message(const pmt::pmt_t& message);
    void offer_dt(double candidate, range allowed, const char* what, const pmt::pmt_t& value);

    const int d_delay;
    const std::size_t d_width;
    const std::size_t d_input_size, d_output_size; // The bytes in an item.
    const pmt::pmt_t d_rate_tag;
    const double d_rate_scale;
    latest<ready_plan> d_plan;
    std::vector<gr::tag_t> d_tags;
    std::weak_ptr<gr::block_detail> d_last_detail;
    // With `hold`, the first outputs read this in place of the input buffer, whose history is
    // zeros. It has 2 * delay copies of the first item, and then the first 2 * delay items.
    const std::unique_ptr<char[]> d_held_input;
    int d_items_held = 0;
    int d_alignment = 1;     // The value of alignment() before start(), which stop() restores.
    double d_checked_lowest; // When it changes, the filter is for a new rate, and may warn again.
    double d_warning_due;    // 0 while the rates agree, then a deadline, and infinite once warned.
};

} // namespace gr::lyonsdiff
