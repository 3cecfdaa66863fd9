#pragma once

#include "bsdf/textures/input.h"
#include "lights/emitters/ies_profile.h"

namespace scrim {

/// How a light's strength varies with direction, in its own space: by a spot's cone, by an IES
/// profile, by both or not at all.
class Beam {
public:
    /// Reads `ies`, and with `has_cone` a spot's angles and slide.
    Beam(Parameters& in, bool has_cone);

    bool is_even() const { return !cone_ && !profile_; }

    /// The direction may have any length.
    Rgb operator()(const Vec3& direction) const;

    /// The integral over all directions, of the channels' mean.
    float total() const;

    /// That of its cone, halfway through the fade.
    float solid_angle() const;

    /// As `LightBounds` has it, but for a cone its length is the cosine at the edge.
    Vec3f facing() const;

private:
    struct Cone {
        explicit Cone(Parameters& in);

        Float fade_at(Float angle, const Vec3& direction) const;

        ColorInput slide;
        float cutoff, fade_width;
        std::optional<float> cosine_width;  // Of a fade that goes by the cosine.
    };

    std::optional<Cone> cone_;
    std::shared_ptr<const IesProfile> profile_;
};

}  // namespace scrim
