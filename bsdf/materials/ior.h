#pragma once

#include "bsdf/surface_point.h"
#include "bsdf/textures/input.h"

namespace scrim {

/// An index of refraction, given as a number, a texture or the name of a substance.
ScalarInput read_ior(Parameters& in, std::string_view name, std::string_view fallback,
                     std::string_view help);

inline int read_priority(Parameters& in) {
    return in.integer("priority", 0, not_negative,
                      "Where closed shapes overlap, the highest fills the space, and its "
                      "neighbour's index is the outer one. 0 takes no part.");
}

/// `int_ior` over `ext_ior`.
class RelativeIor {
public:
    RelativeIor(Parameters& in, std::string_view inside)
        : inside_(read_ior(in, "int_ior", inside, "The index of refraction behind the surface.")),
          outside_(
              read_ior(in, "ext_ior", "air", "The index on the side that the normal points to.")) {}

    Float operator()(const Surface& at) const { return inside_(at) / outside_(at); }

    /// The far side's index over that of the viewer's side.
    Float across(const SurfacePoint& at) const {
        const Float eta = inside_(at.surface) / at.shading.outer_ior_or(outside_(at.surface));
        return select(at.to_viewer.z < 0, 1 / eta, eta);
    }

    float mean_inside() const { return inside_.average(); }
    float mean_outside() const { return outside_.average(); }

    std::optional<float> constant() const {
        const std::optional<float> inside = inside_.constant();
        const std::optional<float> outside = outside_.constant();
        return inside && outside ? std::optional(*inside / *outside) : std::nullopt;
    }

private:
    ScalarInput inside_, outside_;
};

}  // namespace scrim
