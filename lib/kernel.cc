// SPDX-License-Identifier: GPL-3.0-or-later
// What all kernels share. dispatch.h builds one, and the *_kernels.cc files make each type.
#include "kernel.h"

#include <stdexcept>

namespace gr::lyonsdiff
{

void require(bool condition, const char* complaint)
{
    if (!condition)
        throw std::invalid_argument(complaint);
}

const std::vector<std::string>& instruction_sets()
{
    static const auto sets = []() -> std::vector<std::string> {
#ifdef __x86_64__
        if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
            __builtin_cpu_supports("avx512vl"))
            return {"avx512", "avx2", "baseline"};
        if (__builtin_cpu_supports("avx2"))
            return {"avx2", "baseline"};
#endif
        return {"baseline"};
    }();
    return sets;
}

kernel::kernel(value_type input, value_type output, int delay)
    : input(input), output(output), delay(delay)
{
    require(delay > 0 && delay < 1 << 18, "the delay is out of range");
}

} // namespace gr::lyonsdiff
