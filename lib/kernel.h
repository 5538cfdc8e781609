// SPDX-License-Identifier: GPL-3.0-or-later
// A datapath compiled for each instruction set, behind one interface. Free of GNU Radio.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

namespace gr::lyonsdiff
{

// A value's layout, and its format in Python's buffer protocol.
struct value_type {
    std::size_t size, alignment;
    const char* format;
};

// The instruction sets that this CPU can run, best first.
const std::vector<std::string>& instruction_sets();

constexpr std::size_t max_decimation = 1 << 24;

// One run of a kernel: it writes `count` values to `out`.
struct job {
    const void* newest;     // The input value that belongs to the first output.
    std::size_t stride;     // Values in an item, so the distance from a value to its predecessor.
    std::size_t decimation; // Input items for each output item. Above 1, `count` is whole items.
    void* out;
    std::size_t count;
    double scale;
    void* scratch; // At least scratch_bytes(stride).
};

class kernel
{
public:
    kernel(value_type input, value_type output, int delay);
    virtual ~kernel() = default;

    // `isa` indexes instruction_sets().
    virtual void run(const job& work, std::size_t isa = 0) const = 0;
    virtual std::size_t scratch_bytes(std::size_t stride) const = 0;

    const value_type input, output;
    const int delay;
};

using kernel_ptr = std::shared_ptr<kernel>;
using weighted_pairs = std::vector<std::tuple<int, int, double>>; // two ages, and a weight
using shift_terms = std::vector<std::tuple<int, int, int, bool>>; // plus, minus, shift, subtract

// These throw std::invalid_argument for numbers that would be unsafe to run.
// `dot` asks for the order of summing in dot_product.h.
kernel_ptr folded(int delay, const weighted_pairs& pairs, bool dot, int bits);
kernel_ptr unwrapping(int delay, const weighted_pairs& difference_pairs, bool dot, int bits,
                      double period);
kernel_ptr phase(int delay, const weighted_pairs& difference_pairs, bool dot);
kernel_ptr discriminator(int delay, const weighted_pairs& pairs, float weight_scale, float silence);
kernel_ptr quantized(int delay, const shift_terms& terms, int final_shift, int frac_bits);
kernel_ptr integer(int delay, const shift_terms& terms, int final_shift, int input_bits,
                   int word_bits, int output_bits);

void require(bool condition, const char* complaint);

} // namespace gr::lyonsdiff
