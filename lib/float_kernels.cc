// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels that weigh float samples.
#include "weighted_sum.h"

namespace gr::lyonsdiff
{

kernel_ptr folded(int delay, const weighted_sum& sum, int bits)
{
    require(bits == 32 || bits == 64, "no kernel has this width");
    const auto use = [](auto summing) { return compile(std::move(summing)); };
    return bits == 32 ? with_sum<float, pairing::difference>(delay, sum, use)
                      : with_sum<double, pairing::difference>(delay, sum, use);
}

kernel_ptr discriminator(int delay, const weighted_pairs& pairs, float weight_scale, float silence)
{
    return on_samples(weighted(discriminator_datapath{{}, weight_scale, silence}, delay, pairs));
}

} // namespace gr::lyonsdiff
