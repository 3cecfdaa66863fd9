#pragma once

#include "scene/media/volume.h"

namespace scrim {

/// The least and greatest density in each block of a volume's voxels. Where stepping from block to
/// block would cost more than the collisions that it saves, blocks merge into the leaves of an
/// octree. So rays leap over empty space, and an even haze is one leaf.
class MajorantGrid {
public:
    template <class T>
    struct Leaf {
        T minorant, majorant;  // Over all channels.
        T side;                // In blocks; a power of two.
    };

    /// The density is `scale` times the volume, which must have a box.
    MajorantGrid(const Volume& volume, float scale);

    /// Of any density, in a unit cube that is so many blocks across. `range_in` bounds it in a
    /// part.
    MajorantGrid(const Transform& to_unit_cube, const Vec3d& blocks_across,
                 const std::function<Range(const Bounds&)>& range_in);

    /// Rays on their way through the leaves, after Amanatides and Woo 1987.
    class Traversal {
    public:
        /// Rays start in the box, and distances count from there.
        Traversal(const MajorantGrid& grid, const Vec3& origin, const Vec3& direction)
            : grid_(grid) {
            const Affine<Float> to_blocks = grid.to_blocks_.lanes();
            const Vec3 start = to_blocks.point(origin), way = to_blocks.vector(direction);
            axes_ = {Axis(start.x, way.x, grid.counts_[0]), Axis(start.y, way.y, grid.counts_[1]),
                     Axis(start.z, way.z, grid.counts_[2])};
        }

        Leaf<Float> leaf() const {
            Int index = 0;
            for (int axis = 2; axis >= 0; --axis)
                index = index * grid_.counts_[axis] +
                        clamp(axes_[axis].block ^ axes_[axis].mirror, 0, grid_.counts_[axis] - 1);
            return gather_record<Leaf<Float>>(grid_.leaves_.data(), index);
        }

        Float exit_from(const Leaf<Float>& leaf) const {
            return min(min(axes_[0].exit_from(leaf), axes_[1].exit_from(leaf)),
                       axes_[2].exit_from(leaf));
        }

        void leave(const Leaf<Float>& leaf, Float exit, Mask lanes) {
            for (Axis& axis : axes_)
                axis.block = select(lanes, axis.block_after(leaf, exit), axis.block);
        }

    private:
        /// Mirrored so that the ray goes up it. Block b then becomes ~b, and leaves stay aligned.
        struct Axis {
            Float start, speed, slowness;
            Int mirror, block;

            Axis() = default;
            Axis(Float from, Float way, int count)
                : start(clamp(from, 0, count) * sign(way)),
                  speed(abs(way)),
                  slowness(1 / speed),
                  mirror(where(way < 0, Int(-1))),
                  block(floor(start)) {}

            Int last_in(const Leaf<Float>& leaf) const { return block | (Int(leaf.side) - 1); }

            Float exit_from(const Leaf<Float>& leaf) const {
                return (Float(last_in(leaf) + 1) - start) * slowness;
            }

            /// Whatever the rounding, no axis goes back and one goes on.
            Int block_after(const Leaf<Float>& leaf, Float exit) const {
                const Int reached(floor(start + speed * exit));
                return select(exit_from(leaf) <= exit, last_in(leaf) + 1,
                              clamp(reached, block, last_in(leaf)));
            }
        };

        const MajorantGrid& grid_;
        std::array<Axis, 3> axes_;
    };

private:
    using Block = std::array<int, 3>;

    /// A cube of blocks, and the work of tracking all the rays that cross it.
    struct Node {
        float minorant = infinity, majorant = 0;
        double cost = 0;
    };

    Node merge(const Block& corner, int side, const Vec3d& block_edges);
    Leaf<float>& leaf_at(int x, int y, int z) {
        return leaves_[(z * counts_[1] + y) * counts_[0] + x];
    }

    Transform to_blocks_;
    Block counts_;
    std::vector<Leaf<float>> leaves_;  // That of each block.
};

}  // namespace scrim
