#pragma once

#include <memory>

#include "core/math/transform.h"
#include "lights/emitters/panorama.h"

namespace scrim {

class Parameters;

/// A latitude-longitude image, turned into the world. As in Mitsuba, columns stand at texel
/// centres, but the first and last rows lie on the poles.
class LatLongMap {
public:
    LatLongMap(Parameters& in, std::string_view placement_help, const Rgbf& gain = Rgbf(1));
    LatLongMap(const Texels& texels, const Transform& to_world, const Rgbf& scale)
        : scale_(scale),
          to_world_(to_world),
          to_local_(inverse(to_world)),
          texels_(std::make_shared<const Panorama>(texels)) {}

    struct Spot {
        Int column, row;  // Of a cell.
        Vec2 within;
        Float sin_polar;
    };

    Spot spot_along(const Vec3& direction) const;
    std::pair<Spot, Vec3> spot_and_direction(Int column, Int row, const Vec2& within) const;

    Rgb radiance_along(const Vec3& direction) const;

    /// Without the scale.
    const Panorama& texels() const { return *texels_; }
    const Rgbf& scale() const { return scale_; }
    const Transform& to_local() const { return to_local_; }
    const Vec3f& position() const { return to_world_.origin; }

private:
    Rgbf scale_;
    Transform to_world_, to_local_;
    std::shared_ptr<const Panorama> texels_;
};

}  // namespace scrim
