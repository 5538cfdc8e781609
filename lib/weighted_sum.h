// SPDX-License-Identifier: GPL-3.0-or-later
// Makes the loop that a weighted_sum asks for. The kernels on floats share this.
#pragma once

#include "datapaths.h"
#include "dispatch.h"
#include "dot_product.h"
#include "interpolated_sum.h"
#include "transposed_sum.h"

namespace gr::lyonsdiff
{

template <class Datapath>
loop<Datapath> weighted(Datapath datapath, int delay, const weighted_pairs& pairs)
{
    loop<Datapath> body{datapath, {}, delay};
    for (const auto& [a, b, weight] : pairs)
        body.pairs.push_back({a, b, typename Datapath::term(weight)});
    return body;
}

// Hands `use` the loop that the sum asks for.
template <class Real, pairing Pairing, class Use>
kernel_ptr with_sum(int delay, const weighted_sum& sum, Use use)
{
    const auto& [pairs, dot, factor] = sum;
    require(factor > 0 && (factor & (factor - 1)) == 0, "the factor must be a power of two");
    // There is one first difference fewer than there are samples.
    const std::int64_t oldest = 2LL * delay - (Pairing == pairing::sum);
    const auto plain = checked(weighted(weighted_datapath<Real, Pairing>(), delay, pairs), oldest);
    if (factor == 1 && !dot)
        return use(transposed_sum<Real, Pairing>(plain));
    require(plain.has_nested_pairs() && plain.pairs.back().a <= plain.pairs.front().b,
            "this loop needs nested pairs");
    if (factor > 1)
        return use(interpolated_sum<Real, Pairing>(plain, factor, oldest));
    require(pairs.size() % partial_sums == 0, "a dot product needs whole vectors of pairs");
    return use(dot_product<Real, Pairing>(plain));
}

} // namespace gr::lyonsdiff
