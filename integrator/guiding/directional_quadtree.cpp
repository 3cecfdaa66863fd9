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
    const float scale = 1 / std::reduce(weights.begin(), weights.end());
    for (int bin = 0; bin < bin_count; ++bin)
        nodes[first_leaf + bin / 4][bin % 4] = weights[bin] * scale;
    for (int node = node_count - 1; node > 0; --node)
        nodes[(node - 1) / 4][(node - 1) % 4] = std::reduce(nodes[node].begin(), nodes[node].end());
}

Vec3 DirectionalQuadtree::sample(const DirectionalQuadtree* trees, Int tree, Vec2 u) {
    const Int root = tree * node_count;
    Int node = 0;
    Vec2 corner{0, 0};
    for (int level = 0; level < levels; ++level) {
        const auto parts = gather_record<std::array<Float, 4>>(trees->nodes.data(), root + node);
        const Mask is_lower = takes_second(u.y, parts[0] + parts[1], parts[2] + parts[3]);
        const Mask is_right = takes_second(u.x, select(is_lower, parts[2], parts[0]),
                                           select(is_lower, parts[3], parts[1]));
        node = node * 4 + 1 + where(is_right, Int(1)) + where(is_lower, Int(2));
        corner = corner * 2 + Vec2{where(is_right, Float(1)), where(is_lower, Float(1))};
    }
    // A little way in, so that rounding cannot carry it into the next bin.
    const Vec2 p = (corner + u * 0.9999F + Vec2{1e-4F, 1e-4F}) * (2.F / side) - Vec2{1, 1};
    const Float z = 1 - abs(p.x) - abs(p.y);
    const Vec2 unfolded = folded_where(z < 0, p);
    return normalize(Vec3(unfolded.x, unfolded.y, z));
}

}  // namespace scrim
