#pragma once

#include "core/math/vector.h"
#include "lights/emitters/ies_file.h"

namespace scrim {

/// A luminaire's candela in each direction. Its nadir, or its beam for types A and B, is +z.
class IesProfile {
public:
    explicit IesProfile(IesTable table);

    /// For a unit vector. It is linear between the table's angles.
    Float operator()(const Vec3& direction) const;

    // Estimates, to choose among lights by.
    float flux() const { return flux_; }
    float peak() const { return std::ranges::max(table_.candela); }
    const Vec3f& mean_direction() const { return mean_direction_; }

private:
    /// In degrees, brought by symmetry into the part that the table covers.
    std::pair<Float, Float> vertical_and_horizontal(const Vec3& direction) const;

    IesTable table_;
    float flux_ = 0;
    Vec3f mean_direction_{0, 0, 0};
};

}  // namespace scrim
