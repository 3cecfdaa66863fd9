#pragma once

#include <span>

#include "core/sampling/octahedral.h"

namespace scrim {

/// A density over the sphere, as a full quadtree over its octahedral map (after Müller et al.
/// 2017). Each node holds the weights of its four quarters, so lanes on different trees descend
/// together. They are whole numbers of 16 bits, so that more trees stay in the cache.
struct DirectionalQuadtree {
    static constexpr int levels = 4;
    static constexpr int side = 1 << levels;
    static constexpr int bin_count = side * side;
    static constexpr int node_count = (bin_count - 1) / 3;
    static constexpr int first_leaf = node_count - bin_count / 4;

    /// `weights` are by bin. They must not all be 0.
    void set(std::span<const float, bin_count> weights);

    /// Bins are in Morton order.
    static Int bin_at(Int x, Int y) { return spread_bits(x) | (spread_bits(y) << 1); }

    struct Bin {
        Int index;
        Float density;  // Per steradian, if this bin had all of the probability.
    };

    static Bin bin_of(const Vec3& direction) {
        const auto [p, steradians] = to_octahedral(direction);
        const auto cell = [](Float x) { return Int(clamp((x + 1) * (side / 2), 0, side - 1)); };
        return {bin_at(cell(p.x), cell(p.y)), (bin_count / 4) / steradians};
    }

    static Float pdf(const DirectionalQuadtree* trees, Int tree, const Bin& bin) {
        const Int pair =
            gather(trees->nodes[0].data(), (tree * node_count + first_leaf) * 2 + (bin.index >> 1));
        return Float((pair >> ((bin.index & 1) << 4)) & 0xffff) * bin.density *
               (1.F / total_weight);
    }

    static Vec3 sample(const DirectionalQuadtree* trees, Int tree, Vec2 u);

    std::array<std::array<int32_t, 2>, node_count>
        nodes{};  // The first of a pair is in the low bits.

private:
    static constexpr int total_weight = 0xffff;

    static Int spread_bits(Int x) {
        x = (x | (x << 4)) & 0x0f0f;
        x = (x | (x << 2)) & 0x3333;
        return (x | (x << 1)) & 0x5555;
    }
};

}  // namespace scrim
