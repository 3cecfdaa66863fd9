#pragma once

#include <memory>

#include "core/image/texels.h"
#include "core/math/transform.h"

namespace scrim {

class Parameters;

/// The parameters of an environment that its texels do not depend on.
inline const std::initializer_list<std::string_view> lat_long_texels_ignore{"scale", "to_world",
                                                                            "light_group", "role"};

/// A latitude-longitude image, turned into the world. As in Mitsuba, columns stand at texel
/// centres, but the first and last rows lie on the poles. A cell is the patch between four texels.
class LatLongMap {
public:
    LatLongMap(Parameters& in, std::string_view placement_help);
    LatLongMap(Texels texels, const Transform& to_world)
        : scale_(1),
          to_world_(to_world),
          to_local_(inverse(to_world)),
          texels_(std::make_shared<const Texels>(std::move(texels))) {}

    struct Spot {
        Int column, row;  // Of a cell.
        Vec2 within;
        Float sin_polar;
    };

    Spot spot_along(const Vec3& direction) const;
    std::pair<Spot, Vec3> spot_and_direction(Int column, Int row, const Vec2& within) const;

    /// As stored, without the scale.
    Corners<Rgb> cell(Int column, Int row) const {
        const Int right = select(column + 1 == texels_->width(), Int(0), column + 1);
        return texels_->fetch_corners(column, right, row, min(row + 1, texels_->height() - 1));
    }

    Rgb radiance_along(const Vec3& direction) const;

    const Texels& texels() const { return *texels_; }
    int cell_rows() const { return std::max(texels_->height() - 1, 1); }
    float scale() const { return scale_; }
    const Transform& to_local() const { return to_local_; }
    const Vec3f& position() const { return to_world_.origin; }

private:
    float scale_;
    Transform to_world_, to_local_;
    std::shared_ptr<const Texels> texels_;
};

}  // namespace scrim
