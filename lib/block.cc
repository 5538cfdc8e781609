// SPDX-License-Identifier: GPL-3.0-or-later
#include "block.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::lyonsdiff
{
namespace
{

// NaN, which no range admits, for anything but a real number.
double to_number(const pmt::pmt_t& value)
{
    if (value && pmt::is_uint64(value))
        return pmt::to_uint64(value);
    return value && (pmt::is_real(value) || pmt::is_integer(value)) ? pmt::to_double(value) : NAN;
}

} // namespace

kernel_block::kernel_block(const std::string& name, kernel_ptr kernel, int width, bool hold,
                           bool aligned, std::optional<range> dt_range, const std::string& rate_tag)
    : gr::sync_block(name, gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
      d_kernel(std::move(kernel)), d_width(width), d_hold(hold),
      d_dt_range(dt_range.value_or(range(1, 1))),
      d_rate_tag(rate_tag.empty() ? pmt::pmt_t() : pmt::intern(rate_tag))
{
    require(d_kernel != nullptr, "a block needs a kernel");
    require(width > 0 && width <= 1 << 17, "the item width is out of range");
    const int in_size = width * d_kernel->input.size, out_size = width * d_kernel->output.size;
    set_input_signature(gr::io_signature::make(1, 1, in_size));
    set_output_signature(aligned ? gr::io_signature::makev(1, 2, {out_size, in_size})
                                 : gr::io_signature::make(1, 1, out_size));
    set_history(2 * d_kernel->delay + 1);
    declare_sample_delay(d_kernel->delay);
    if (dt_range) {
        message_port_register_in(pmt::mp("dt"));
        set_msg_handler(pmt::mp("dt"), [this](const pmt::pmt_t& m) { on_dt_message(m); });
    }
    if (d_rate_tag)
        d_tags.reserve(256);
}

bool kernel_block::start()
{
    declare_sample_delay(d_kernel->delay);
    if (d_last_detail.lock() != detail()) {
        d_last_detail = detail();
        d_depth = d_hold ? 0 : 2 * d_kernel->delay;
    }
    return true;
}

int kernel_block::work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out)
{
    const int delay = d_kernel->delay, order = 2 * delay;
    const std::size_t in_size = d_width * d_kernel->input.size;
    const std::size_t out_size = d_width * d_kernel->output.size;
    int done = 0;
    const auto run_until = [&](int end) {
        while (done < end) {
            const int items = d_depth < order ? 1 : end - done;
            const char* newest = static_cast<const char*>(in[0]) + (order + done) * in_size;
            d_kernel->run(newest, d_width, d_depth, static_cast<char*>(out[0]) + done * out_size,
                          items * d_width, factor / dt);
            if (out.size() > 1)
                std::memcpy(static_cast<char*>(out[1]) + done * in_size,
                            newest - std::min(delay, d_depth) * in_size, items * in_size);
            d_depth = std::min(d_depth + 1, order);
            done += items;
        }
    };

    if (d_rate_tag) {
        // The overload that takes a key would allocate a vector of its own.
        const std::uint64_t first = nitems_read(0);
        get_tags_in_range(d_tags, 0, first, first + count);
        for (const gr::tag_t& tag : d_tags) {
            if (tag.key != d_rate_tag)
                continue;
            run_until(tag.offset - first);
            if (!offer_dt(1 / to_number(tag.value)))
                log_ignored("rate tag", tag.value);
        }
    }
    run_until(count);
    return count;
}

void kernel_block::on_dt_message(const pmt::pmt_t& message)
{
    if (!offer_dt(to_number(message && pmt::is_pair(message) ? pmt::cdr(message) : message)))
        log_ignored("dt message", message);
}

bool kernel_block::offer_dt(double candidate)
{
    const bool usable = d_dt_range.first <= candidate && candidate <= d_dt_range.second;
    if (usable)
        dt = candidate;
    return usable;
}

void kernel_block::log_ignored(const char* what, const pmt::pmt_t& value)
{
    d_logger->warn("ignored {} {}: it must be a real number that gives a dt from {:g} to {:g}",
                   what, value ? pmt::write_string(value).substr(0, 80) : "None", d_dt_range.first,
                   d_dt_range.second);
}

} // namespace gr::lyonsdiff
