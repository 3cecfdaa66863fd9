#include "scene/media/majorant_grid.h"

#include "core/runtime/parallel.h"

namespace scrim {
namespace {

constexpr double step_cost = 0.3;  // In tentative collisions.

}  // namespace

MajorantGrid::MajorantGrid(const Volume& volume, float scale)
    : MajorantGrid(
          volume.to_local(),
          Vec3d(volume.sizes()[0], volume.sizes()[1], volume.sizes()[2]) / volume.block_side(),
          [&](const Bounds& part) {
              const Range range = volume.range_in(part);
              return Range{range.low * scale, range.high * scale};
          }) {}

MajorantGrid::MajorantGrid(const Transform& to_unit_cube, const Vec3d& blocks_across,
                           const std::function<Range(const Bounds&)>& range_in)
    : to_blocks_(scaling(blocks_across).as<float>() * to_unit_cube),
      counts_{int(std::ceil(blocks_across.x)), int(std::ceil(blocks_across.y)),
              int(std::ceil(blocks_across.z))} {
    const Transform from_blocks = inverted(scaling(blocks_across)).as<float>();
    leaves_.resize(size_t(counts_[0]) * counts_[1] * counts_[2]);
    for_each_in_parallel(counts_[1] * counts_[2], [&](int row) {
        const int y = row % counts_[1], z = row / counts_[1];
        for (int x = 0; x < counts_[0]; ++x) {
            const Vec3f corner{float(x), float(y), float(z)};
            const Range range =
                range_in({from_blocks.point(corner), from_blocks.point(corner + Vec3f(1, 1, 1))});
            leaf_at(x, y, z) = {range.low, range.high, 1};
        }
    });

    const PreciseTransform block = inverted(to_blocks_.as<double>());
    merge({0, 0, 0}, int(std::bit_ceil(unsigned(std::ranges::max(counts_)))),
          {length(block.x), length(block.y), length(block.z)});
}

/// Makes the cube one leaf, if that is cheaper than the best that its eighths can do.
MajorantGrid::Node MajorantGrid::merge(const Block& corner, int side, const Vec3d& block_edges) {
    const auto [x, y, z] = corner;
    Block end;
    for (int axis = 0; axis < 3; ++axis) {
        if (corner[axis] >= counts_[axis]) return {};
        end[axis] = std::min(corner[axis] + side, counts_[axis]);
    }

    // Of rays spread evenly, a box meets a quarter of its area (Cauchy), and holds its volume.
    const Vec3d size{(end[0] - x) * block_edges.x, (end[1] - y) * block_edges.y,
                     (end[2] - z) * block_edges.z};
    const auto as_leaf = [&](float minorant, float majorant) {
        const double steps = (size.x * size.y + size.y * size.z + size.z * size.x) / 2;
        // Shadow rays collide only with what is above the minorant.
        const double collisions = size.x * size.y * size.z * (majorant - minorant / 2);
        return Node{minorant, majorant, step_cost * steps + collisions};
    };
    if (side == 1) return as_leaf(leaf_at(x, y, z).minorant, leaf_at(x, y, z).majorant);

    Node split;
    for (int eighth = 0, half = side / 2; eighth < 8; ++eighth) {
        const Node child =
            merge({x + eighth % 2 * half, y + eighth / 2 % 2 * half, z + eighth / 4 * half}, half,
                  block_edges);
        split = {std::min(split.minorant, child.minorant), std::max(split.majorant, child.majorant),
                 split.cost + child.cost};
    }
    const Node whole = as_leaf(split.minorant, split.majorant);
    if (split.cost < whole.cost) return split;
    for (int layer = z; layer < end[2]; ++layer) {
        for (int row = y; row < end[1]; ++row)
            std::fill_n(&leaf_at(x, row, layer), end[0] - x,
                        Leaf<float>{whole.minorant, whole.majorant, float(side)});
    }
    return whole;
}

}  // namespace scrim
