// A generator matrix before Sobol's two keeps the pair's strata and changes the order of its
// points. With orders that are chosen together, the pairs along a path are stratified against each
// other.
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

constexpr int joined_vertices = 8;
constexpr int order_bits = 8;

/// By vertex: for directions, roulette and choices. Each is triangular, with a byte to a column.
/// tests/bench/search_orders.py found them.
constexpr std::array<std::array<uint64_t, 3>, joined_vertices> order_matrices{{
    {0xbd5729100e050201, 0xdf7c361f0c040301, 0xd4702d140b070201},
    {0x985b2b120d040301, 0x8a6328120e050301, 0xe354311708040301},
    {0xcd5228170a040201, 0xc2773f170d060201, 0x8c4438170d070201},
    {0xb8533d1d09050201, 0xcc61301b0b060301, 0x9b7f38110e060301},
    {0x8a6b3e1909060301, 0xaf7d3e150b070301, 0xba53241c08050201},
    {0xba793c190d040201, 0xb14028110a070301, 0xdf67311c0a060201},
    {0xb37e30190f050201, 0xa758301f0c050201, 0x8367251609070201},
    {0xa9433f1309060201, 0xaf6431160c070201, 0xbc682e130a070201},
}};

/// By vertex and the low bits of an index, the bits that each matrix flips, a byte each.
constexpr auto order_flips = [] {
    std::array<uint32_t, joined_vertices << order_bits> flips{};
    for (uint32_t entry = 0; entry < flips.size(); ++entry) {
        for (int bit = 0; bit < order_bits; ++bit) {
            if (((entry >> bit) & 1U) == 0) continue;
            for (int pair = 0; pair < 3; ++pair) {
                const auto column = uint8_t(order_matrices[entry >> order_bits][pair] >> (8 * bit));
                flips[entry] ^= (column ^ (1U << bit)) << (8 * pair);
            }
        }
    }
    return flips;
}();

}  // namespace

VertexSamples Sobol::draw_for_vertex(Int depth) const {
    // The first vertices share their shuffle with dimension 0. Later ones start afresh.
    const Int vertex = depth & (joined_vertices - 1);
    const UInt index = shuffled_index(seed_of((vertex - depth) << 16));
    UInt seed = hash(pixel_seed_ + UInt(depth + 1) * 0x85ebca77U);

    // Each run of 256 samples pairs the points anew, so that longer runs still converge.
    const UInt flips = gather(order_flips.data(), (vertex << order_bits) + Int(index & 0xff)) ^
                       remixed(seed + (index >> order_bits), 0x21f0aaadU);
    const auto digits_of = [&](int pair) {
        const UInt reordered = index ^ ((flips >> (8 * pair)) & 0xff);
        return std::pair(reordered, pascal(reordered));
    };
    const auto next = [&](UInt digits) {
        return finish(digits, remixed(seed += 0x9e3779b9U, 0x735a2d97U));
    };

    // The light sample and the bounce are never multiplied, so they can share their order.
    const auto [x, y] = digits_of(0);
    const auto [shadow_roulette, roulette] = digits_of(1);
    const auto [light_choice, bounce_choice] = digits_of(2);
    return {.light = {next(x), next(y), next(light_choice)},
            .bounce = {next(x), next(y), next(bounce_choice)},
            .shadow_roulette = next(shadow_roulette),
            .roulette = next(roulette)};
}

}  // namespace scrim
