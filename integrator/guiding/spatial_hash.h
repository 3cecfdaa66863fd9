#pragma once

#include "core/sampling/sobol.h"
#include "scene/shot.h"

namespace scrim {

/// Hashes a point and the way that it faces to a slot. Its voxels take about equal parts of the
/// picture. Two voxels seldom share a slot, and that costs only noise.
class SpatialHash {
public:
    static constexpr int slot_count = 1 << 18;

    SpatialHash(const Shot& shot, float voxels_across);

    /// The normal is zero where there is none.
    Int slot_of(const Vec3& position, const Vec3& normal) const {
        const Vec3 offset = position - eye_;
        const Float squared_distance =
            clamp(squared_length(offset) * inverse_squared_depth_, 0.5F, 1e30F);
        const Int level = ((std::bit_cast<Int>(squared_distance) >> 23) - 126) >> 1;
        const Vec3 voxel = offset * (inverse_size_ * std::bit_cast<Float>((127 - level) << 23));
        const Vec3 lean = abs(normal);
        const Float most = max_component(lean);
        const Int face = select(lean.x == most, select(most > 0, where(normal.x < 0, Int(1)), 6),
                                select(lean.y == most, 2 + where(normal.y < 0, Int(1)),
                                       4 + where(normal.z < 0, Int(1))));
        // Shifted, since walls tend to lie on round numbers.
        const auto whole = [](Float x) { return UInt(Int(floor(x + 0.37F))); };
        return Int(hash(whole(voxel.x) * 0x9e3779b1U + whole(voxel.y) * 0x85ebca77U +
                        whole(voxel.z) * 0xc2b2ae3dU + UInt(level * 8 + face) * 0x27d4eb2fU) &
                   (slot_count - 1));
    }

private:
    Vec3f eye_;
    float inverse_squared_depth_ = 1, inverse_size_ = 1;
};

}  // namespace scrim
