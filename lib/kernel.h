// SPDX-License-Identifier: GPL-3.0-or-later
// A kernel is one filter's arithmetic, ready to run on a buffer. Python makes one from plain
// numbers with a function at the end of this file. A block, or differentiate(), then calls run().
// Nothing here depends on GNU Radio. _engines/python/kernels.py states the same arithmetic plainly.
//
// A *value* is one number of the input or output type. An *item* is one value from each of several
// interleaved signals, such as the elements of a vector. A sample's *age* counts items back from
// the newest, so x[n - a] has the age a.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace gr::lyonsdiff
{

// Describes a kernel's input or output type, so that its callers need not be templates.
struct value_type {
    std::size_t size, alignment; // In bytes.
    const char* format;          // Its code in Python's buffer protocol, such as "f" for float.
};

// The names of the instruction sets that this CPU can run, best first. Each kernel is compiled for
// all of them, so that one build runs at full speed on any CPU.
const std::vector<std::string>& instruction_sets();

// Above Python's own limit. It keeps the products of a decimation and a size from overflowing.
constexpr std::size_t max_decimation = 1 << 24;

// The arguments of one run.
struct job {
    // The first output's newest input, x[n]. The 2 * delay items before it must be readable too.
    const void* newest;
    std::size_t stride;     // Values in an item, so x[n - 1] lies this many values before x[n].
    std::size_t decimation; // Input items for each output item.
    void* out;
    std::size_t count; // Values to write to `out`. With decimation, they must make whole items.
    double scale;      // Multiplies each output. An integer kernel ignores it.
    void* scratch;     // The caller's memory of scratch_bytes(stride), so that no run allocates.
    // A kernel may cache intermediate values in `scratch`. If this run goes on with the stream of
    // the last one that used that memory, this is the count of items from that run's last output to
    // our first. With 0, nothing in `scratch` is used. It changes no result.
    std::size_t since_last_run = 0;
};

// It has no state, so several threads may run one kernel, each with its own scratch memory.
class kernel
{
public:
    kernel(value_type input, value_type output, int delay);
    virtual ~kernel() = default;

    // `isa` is an index into instruction_sets(). Only tests and benchmarks choose another than 0.
    virtual void run(const job& work, std::size_t isa = 0) const = 0;
    virtual std::size_t scratch_bytes(std::size_t stride) const = 0;

    const value_type input, output;
    const int delay; // The group delay, in items. No age is above twice this.
};

using kernel_ptr = std::shared_ptr<kernel>;

// The functions below make the kernels. Each throws std::invalid_argument for unsafe numbers.

// Two taps of Lyons' folded structure, which share one multiply.
struct weighted_pair {
    int a, b; // The ages of the two samples.
    double weight;
};
using weighted_pairs = std::vector<weighted_pair>;

// A filter's pairs, and how to sum them.
struct weighted_sum {
    weighted_pairs pairs;
    // Whether to sum as in dot_product.h, which suits long or decimating filters but rounds
    // differently.
    bool dot;
    // If above 1, the pairs are the prototype of an interpolated filter, as in interpolated_sum.h.
    int factor;
};

// The sum of weight * (x[n - a] - x[n - b]), on floats of 32 or 64 `bits`.
kernel_ptr folded(int delay, const weighted_sum& sum, int bits);

// For a signal that wraps every `period`: the sum of weight * (d[n - a] + d[n - b]), where d[n] is
// the first difference x[n] - x[n - 1], brought within half a period of 0.
kernel_ptr unwrapping(int delay, const weighted_sum& sum, int bits, double period);

// The same sum, where d[n] is the phase difference of two complex samples, in radians.
kernel_ptr phase(int delay, const weighted_sum& sum);

// The classic FM discriminator, Im(conj(x) * x') / |x|^2, where x' is the folded sum. Its weights
// come divided by `weight_scale`, to prevent overflow. An amplitude below `silence` gives 0.
kernel_ptr discriminator(int delay, const weighted_pairs& pairs, float weight_scale, float silence);

// Stands for (x[n - plus] - x[n - minus]) << shift.
struct shift_term {
    int plus, minus; // The ages of the two samples.
    int shift;       // A negative shift goes to the right.
    bool subtract;   // Whether the term is subtracted from the sum, and not added to it.
};
using shift_terms = std::vector<shift_term>;

// The shift-only datapath: the terms' sum in a word of `word_bits`, rounded to the nearest by a
// right shift of `final_shift`, and saturated to `output_bits`.
kernel_ptr integer(int delay, const shift_terms& terms, int final_shift, int input_bits,
                   int word_bits, int output_bits);

// That datapath on floats, which are first rounded to multiples of 2^-frac_bits. Nothing saturates.
kernel_ptr quantized(int delay, const shift_terms& terms, int final_shift, int frac_bits);

// Throws std::invalid_argument, which Python sees as a ValueError, unless the condition holds.
void require(bool condition, const char* complaint);

} // namespace gr::lyonsdiff
