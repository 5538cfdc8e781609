// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels that weigh the first differences of a signal that wraps.
#include "first_differences.h"
#include "weighted_sum.h"

namespace gr::lyonsdiff
{
namespace
{

template <class Input, class Real, class Difference>
kernel_ptr on_first_differences(Difference difference, int delay, const weighted_sum& sum)
{
    return with_sum<Real, pairing::sum>(delay, sum, [&](auto summing) {
        return compile(first_difference_filter<Input, Difference, decltype(summing)>{
            difference, std::move(summing), delay});
    });
}

} // namespace

kernel_ptr unwrapping(int delay, const weighted_sum& sum, int bits, double period)
{
    require(bits == 32 || bits == 64, "no kernel has this width");
    return bits == 32 ? on_first_differences<float, float>(wrapped_difference<float>{float(period)},
                                                           delay, sum)
                      : on_first_differences<double, double>(wrapped_difference<double>{period},
                                                             delay, sum);
}

kernel_ptr phase(int delay, const weighted_sum& sum)
{
    return on_first_differences<iq, float>(phase_difference(), delay, sum);
}

} // namespace gr::lyonsdiff
