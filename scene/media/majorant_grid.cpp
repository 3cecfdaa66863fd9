#include "scene/media/majorant_grid.h"

#include "core/runtime/parallel.h"

namespace scrim {
namespace {

constexpr int voxels_per_block = 8;  // Along each axis.
constexpr double step_cost = 0.3;    // In tentative collisions.

}  // namespace

MajorantGrid::MajorantGrid(const Volume& volume, float scale) {
    const std::array<int, 3>& voxels = volume.sizes();
    for (int axis = 0; axis < 3; ++axis)
        counts_[axis] = (voxels[axis] + voxels_per_block - 1) / voxels_per_block;
    const Vec3d blocks_across = Vec3d(voxels[0], voxels[1], voxels[2]) / voxels_per_block;
    to_blocks_ = scaling(blocks_across).as<float>() * volume.to_local();

    const Transform to_unit_cube = inverted(scaling(blocks_across)).as<float>();
    leaves_.resize(size_t(counts_[0]) * counts_[1] * counts_[2]);
    for_each_in_parallel(counts_[1] * counts_[2], [&](int row) {
        const int y = row % counts_[1], z = row / counts_[1];
        for (int x = 0; x < counts_[0]; ++x) {
            const Vec3f corner{float(x), float(y), float(z)};
            const Range range = volume.range_in(
                {to_unit_cube.point(corner), to_unit_cube.point(corner + Vec3f(1, 1, 1))});
            leaf_at(x, y, z) = {range.low * scale, range.high * scale, 1};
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
