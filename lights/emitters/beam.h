#pragma once

#include "bsdf/textures/input.h"
#include "lights/emitters/ies_profile.h"

namespace scrim {

/// How a light's strength varies with direction, in its own space: by a cone, by an IES profile, by
/// both or not at all.
class Beam {
public:
    /// A point has no cone. An area light has one if it is asked for, and only a spot has a slide.
    enum class Source { point, spot, area };

    Beam(Parameters& in, Source source);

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
        enum class Falloff { linear, squared_cosine, smoothstep };

        Cone(Parameters& in, bool is_spot);

        Float fade_at(Float angle, const Vec3& direction) const;

        ColorInput slide;
        Falloff falloff;
        float cutoff, fade_width, cosine_width;
    };

    std::optional<Cone> cone_;
    std::shared_ptr<const IesProfile> profile_;
};

}  // namespace scrim
