// SPDX-License-Identifier: GPL-3.0-or-later
#include "block.h"
#include "copy_every.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <algorithm>
#include <chrono>
#include <climits>
#include <cmath>
#include <cstring>

namespace gr::lyonsdiff
{
namespace
{

constexpr double mismatch_seconds = 3; // As in _engines/python/block.py.

// NaN, which no range admits, for anything but a real number.
double to_number(const pmt::pmt_t& value)
{
    if (value && pmt::is_uint64(value))
        return pmt::to_uint64(value);
    return value && (pmt::is_real(value) || pmt::is_integer(value)) ? pmt::to_double(value) : NAN;
}

const kernel& kernel_of(const plan& given)
{
    require(given.kernel != nullptr, "a block needs a kernel");
    return *given.kernel;
}

int item_size(value_type type, int width)
{
    require(width > 0 && width <= 1 << 17, "the item width is out of range");
    return width * type.size;
}

int checked_decimation(int decimation)
{
    require(decimation > 0 && decimation <= int(max_decimation), "the decimation is out of range");
    return decimation;
}

gr::io_signature::sptr outputs_of(const kernel& k, int width, bool aligned)
{
    const int out_size = item_size(k.output, width);
    return aligned ? gr::io_signature::makev(1, 2, {out_size, item_size(k.input, width)})
                   : gr::io_signature::make(1, 1, out_size);
}

} // namespace

kernel_block::kernel_block(const std::string& name, const plan& first, int width, int decimation,
                           bool hold, bool aligned, bool dt_port, const std::string& rate_tag,
                           double rate_scale, bool has_warned)
    : gr::sync_decimator(
          name, gr::io_signature::make(1, 1, item_size(kernel_of(first).input, width)),
          outputs_of(kernel_of(first), width, aligned), checked_decimation(decimation)),
      d_delay(first.kernel->delay), d_width(width),
      d_input_size(item_size(first.kernel->input, width)),
      d_output_size(item_size(first.kernel->output, width)),
      d_rate_tag(rate_tag.empty() ? pmt::pmt_t() : pmt::intern(rate_tag)), d_rate_scale(rate_scale),
      d_held_input(hold ? new char[4 * d_delay * d_input_size] : nullptr),
      d_checked_lowest(first.rates.lowest), d_warning_due(has_warned ? INFINITY : 0)
{
    set_plan(first);
    set_history(2 * d_delay + 1);
    if (dt_port) {
        message_port_register_in(pmt::mp("dt"));
        set_msg_handler(pmt::mp("dt"), [this](const pmt::pmt_t& m) { on_dt_message(m); });
    }
    if (d_rate_tag)
        d_tags.reserve(256);
}

void kernel_block::set_plan(const plan& next)
{
    const kernel& k = kernel_of(next);
    require(k.delay == d_delay && d_width * k.input.size == d_input_size &&
                d_width * k.output.size == d_output_size,
            "the kernel does not fit the block's buffers");
    d_plan.write({next, std::vector<char>(k.scratch_bytes(d_width))});
}

// The scheduler may ask about as many outputs as their buffer holds, and the inputs for those can
// overflow an int. Given the largest int instead, it asks again about fewer.
int kernel_block::fixed_rate_noutput_to_ninput(int outputs)
{
    return std::min<std::int64_t>(std::int64_t(outputs) * decimation() + 2 * d_delay, INT_MAX);
}

bool kernel_block::start()
{
    if (!detail()) // No flowgraph has given it buffers.
        return true;
    declare_sample_delay(sample_delay(0)); // An input reconnected under lock() has forgotten it.
    d_plan.read().has_run = false;         // The input starts afresh, also after unlock().
    // `hold` applies to each new stream, which has a new detail. unlock() keeps the detail.
    if (d_last_detail.lock() != detail()) {
        d_last_detail = detail();
        d_items_held = d_held_input ? 0 : 2 * d_delay;
    }
    // The alignment is only there to size the buffers. While running, it would override a small
    // max_noutput_items.
    d_alignment = alignment();
    if (!output_multiple_set())
        set_alignment(1);
    return true;
}

bool kernel_block::stop()
{
    if (!detail())
        return true;
    if (!output_multiple_set())
        set_alignment(d_alignment);
    if (detail()->done()) // Not after lock(), which may come between two setters.
        check_rate(d_plan.read().rates, true);
    return true;
}

int kernel_block::work(int requested, gr_vector_const_void_star& in, gr_vector_void_star& out)
{
    const int count = std::min(requested, outputs_for_half_the_input_buffer());
    ready_plan& current = d_plan.read();
    call buffers = begin_call(count, in, out);
    if (d_rate_tag)
        follow_rate_tags(count, current, buffers);
    run_until(count, current, buffers);
    check_rate(current.rates, false);
    return count;
}

// Taking about half of a full input buffer lets the block before us refill that half while we work
// on the other. The scheduler halves only the output buffer.
int kernel_block::outputs_for_half_the_input_buffer() const
{
    const int new_inputs = detail()->input(0)->max_possible_items_available() - 2 * d_delay;
    const int outputs = new_inputs / 2 / int(decimation());
    const int whole_multiples = outputs / output_multiple() + 1; // Never 0, or we would stall.
    return whole_multiples * output_multiple();
}

kernel_block::call kernel_block::begin_call(int count, gr_vector_const_void_star& in,
                                            gr_vector_void_star& out)
{
    call buffers{};
    buffers.input = static_cast<const char*>(in[0]) + 2 * d_delay * d_input_size;
    if (d_items_held < 2 * d_delay) {
        buffers.held_input = &d_held_input[(2 * d_delay + d_items_held) * d_input_size];
        buffers.held_outputs = hold_first_item(buffers.input, count);
    }
    buffers.output = static_cast<char*>(out[0]);
    buffers.aligned_output = out.size() > 1 ? static_cast<char*>(out[1]) : nullptr;
    return buffers;
}

// Copies what d_held_input lacks from `items`, the new input for this many outputs. Returns how
// many of those must read d_held_input.
int kernel_block::hold_first_item(const char* items, int outputs)
{
    const int order = 2 * d_delay;
    if (d_items_held == 0)
        for (int k = 0; k < order; ++k)
            std::memcpy(&d_held_input[k * d_input_size], items, d_input_size);
    const int taken = std::min<int>(order - d_items_held, outputs * decimation());
    std::memcpy(&d_held_input[(order + d_items_held) * d_input_size], items, taken * d_input_size);
    d_items_held += taken;
    return (taken - 1) / decimation() + 1;
}

// For each rate tag that takes effect within `count` outputs, runs up to it and then changes dt.
void kernel_block::follow_rate_tags(int count, ready_plan& current, call& buffers)
{
    // A rate tag takes effect one group delay after its input. GNU Radio has added only the
    // declared delay to its offset, and that is 0 without delay_tags.
    const std::int64_t first = std::int64_t(nitems_read(0)) - d_delay + sample_delay(0);
    const std::int64_t end = first + count * decimation();
    // The overload that takes a key would allocate a vector of its own.
    get_tags_in_range(d_tags, 0, std::max<std::int64_t>(first, 0), std::max<std::int64_t>(end, 0));
    for (const gr::tag_t& tag : d_tags) {
        if (tag.key != d_rate_tag)
            continue;
        const int outputs_before = (tag.offset - first + decimation() - 1) / decimation();
        run_until(outputs_before, current, buffers);
        const double rate = to_number(tag.value) * d_rate_scale;
        offer_dt(1 / rate, current.dt_range, "rate tag", tag.value);
    }
}

// Computes the call's outputs up to `goal`. It takes two runs if only some of them need held items.
void kernel_block::run_until(int goal, ready_plan& current, call& buffers)
{
    while (buffers.done < goal) {
        const bool is_held = buffers.done < buffers.held_outputs;
        const int count = (is_held ? std::min(goal, buffers.held_outputs) : goal) - buffers.done;
        const char* const newest = (is_held ? buffers.held_input : buffers.input) +
                                   buffers.done * d_input_size * decimation();
        char* const output = buffers.output + buffers.done * d_output_size;
        current.kernel->run({newest, d_width, decimation(), output, count * d_width,
                             current.factor / dt, current.scratch.data(),
                             current.has_run ? decimation() : 0});
        current.has_run = true;
        if (buffers.aligned_output)
            copy_every(decimation(), newest - d_delay * d_input_size,
                       buffers.aligned_output + buffers.done * d_input_size, count, d_input_size);
        buffers.done += count;
    }
}

// Warns once of a mismatch that outlasts a callback's time between two setters.
void kernel_block::check_rate(const rate_check& rates, bool has_ended)
{
    const double rate = rates.sample_rate ? rates.sample_rate : 1 / dt;
    const bool awaits_a_tag = d_rate_tag && nitems_read(0) <= std::uint64_t(d_delay);
    if ((rates.lowest <= rate && rate <= rates.highest) || awaits_a_tag) {
        d_warning_due = 0;
        return;
    }
    const auto since_epoch = std::chrono::steady_clock::now().time_since_epoch();
    const double now = std::chrono::duration<double>(since_epoch).count();
    if (d_warning_due == 0 || rates.lowest != d_checked_lowest) {
        d_warning_due = now + mismatch_seconds;
        d_checked_lowest = rates.lowest;
    }
    if (now >= d_warning_due || (has_ended && d_warning_due < INFINITY)) {
        d_logger->warn("{}", fmt::vformat(rates.warning, fmt::make_format_args(rate)));
        d_warning_due = INFINITY;
    }
}

void kernel_block::on_dt_message(const pmt::pmt_t& message)
{
    const double candidate =
        to_number(message && pmt::is_pair(message) ? pmt::cdr(message) : message);
    offer_dt(candidate, d_plan.read().dt_range, "dt message", message);
}

// Takes the candidate if it is usable, and otherwise logs its message or tag.
void kernel_block::offer_dt(double candidate, range allowed, const char* what,
                            const pmt::pmt_t& value)
{
    if (allowed.low <= candidate && candidate <= allowed.high)
        dt = candidate;
    else
        d_logger->warn("ignored {} {}: it must be a real number that gives a dt from {:g} to {:g}",
                       what, value ? pmt::write_string(value).substr(0, 80) : "None", allowed.low,
                       allowed.high);
}

} // namespace gr::lyonsdiff
