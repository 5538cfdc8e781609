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

class kernel
{
public:
    kernel(value_type input, value_type output, int delay);
    virtual ~kernel() = default;

    // Writes `count` values. A value's predecessor in time lies `stride` values before it, and
    // `depth` of them exist, 2 * delay at most. `isa` indexes instruction_sets().
    virtual void run(const void* newest, std::size_t stride, int depth, void* out,
                     std::size_t count, double scale, std::size_t isa = 0) const = 0;

    const value_type input, output;
    const int delay;
};

using kernel_ptr = std::shared_ptr<kernel>;
using weighted_pairs = std::vector<std::tuple<int, int, double>>; // plus, minus, weight
using shift_terms = std::vector<std::tuple<int, int, int, bool>>; // plus, minus, shift, subtract

// These throw std::invalid_argument for numbers that would be unsafe to run.
kernel_ptr folded(int delay, const weighted_pairs& pairs, int bits);
kernel_ptr discriminator(int delay, const weighted_pairs& pairs, float unit, float silence);
kernel_ptr quantized(int delay, const shift_terms& terms, int final_shift, int frac_bits);
kernel_ptr integer(int delay, const shift_terms& terms, int final_shift, int input_bits,
                   int word_bits, int output_bits);

void require(bool condition, const char* complaint);

} // namespace gr::lyonsdiff
