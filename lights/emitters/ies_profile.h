#pragma once

#include "core/math/vector.h"
#include "lights/emitters/ies_file.h"

namespace scrim {

/// A luminaire's candela in each direction. Its nadir, or its beam for types A and B, is +z.
class IesProfile {
public:
    struct Options {
        bool is_normalized;
        float angle_scale;  // 0 for none.
    };

    explicit IesProfile(IesTable table, const Options& options = {});

    /// For a unit vector. It is linear between the table's angles.
    Float operator()(const Vec3& direction) const;

    // Estimates, to choose among lights by.
    float flux() const { return flux_; }
    float peak() const { return std::ranges::max(table_.candela); }
    const Vec3f& mean_direction() const { return mean_direction_; }

private:
    void integrate();

    /// In degrees, brought by symmetry into the part that the table covers.
    std::pair<Float, Float> vertical_and_horizontal(const Vec3& direction) const;

    IesTable table_;
    float angle_scale_ = 0;
    float flux_ = 0;
    Vec3f mean_direction_{0, 0, 0};
};

}  // namespace scrim
