#include "integrator/guiding/directional_quadtree.h"

#include <numeric>

namespace scrim {
namespace {

/// Whether `u` falls in the second of two parts. It is stretched to be uniform again.
Mask takes_second(Float& u, Float first, Float second) {
    const Float scaled = u * (first + second);
    const Mask is_second = scaled >= first;
    u = clamp((scaled - where(is_second, first)) / select(is_second, second, first), 0, 0.9999F);
    return is_second;
}

}  // namespace

void DirectionalQuadtree::set(std::span<const float, bin_count> weights) {
    // Rounding the running sum keeps the total exact. No bin is left empty.
    const double scale =
        (total_weight - bin_count) / std::accumulate(weights.begin(), weights.end(), 0.0);
    std::array<std::array<int, 4>, node_count> quarters{};
    double sum = 0;
    for (int bin = 0; bin < bin_count; ++bin) {
        const auto before = std::lround(sum * scale);
        sum += weights[bin];
        quarters[first_leaf + bin / 4][bin % 4] = 1 + int(std::lround(sum * scale) - before);
    }
    for (int node = node_count - 1; node >= 0; --node) {
        const auto [a, b, c, d] = quarters[node];
        nodes[node] = {a | (b << 16), c | (d << 16)};
        if (node > 0) quarters[(node - 1) / 4][(node - 1) % 4] = a + b + c + d;
    }
}

Vec3 DirectionalQuadtree::sample(const DirectionalQuadtree* trees, Int tree, Vec2 u) {
    const Int root = tree * node_count;
    Int node = 0;
    Vec2 corner{0, 0};
    for (int level = 0; level < levels; ++level) {
        const auto [upper, lower] =
            gather_record<std::array<Int, 2>>(trees->nodes.data(), root + node);
        const std::array parts{Float(upper & 0xffff), Float((upper >> 16) & 0xffff),
                               Float(lower & 0xffff), Float((lower >> 16) & 0xffff)};
        const Mask is_lower = takes_second(u.y, parts[0] + parts[1], parts[2] + parts[3]);
        const Mask is_right = takes_second(u.x, select(is_lower, parts[2], parts[0]),
                                           select(is_lower, parts[3], parts[1]));
        node = node * 4 + 1 + where(is_right, Int(1)) + where(is_lower, Int(2));
        corner = corner * 2 + Vec2{where(is_right, Float(1)), where(is_lower, Float(1))};
    }
    // A little way in, so that rounding cannot carry it into the next bin.
    const Vec2 p = (corner + u * 0.9999F + Vec2{1e-4F, 1e-4F}) * (2.F / side) - Vec2{1, 1};
    return from_octahedral(p);
}

}  // namespace scrim
