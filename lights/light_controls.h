#pragma once

#include "bsdf/light_group.h"
#include "bsdf/shape_selection.h"
#include "core/color/rgb.h"
#include "lights/role.h"

namespace scrim {

/// What every kind of emitter takes.
struct LightControls {
    LightGroup group;
    std::optional<Role> role;
    Rgbf gain{1};  // Of its exposure, temperature and tint. Each light applies it itself.
    bool is_visible = true;
    float diffuse = 1, specular = 1, volume = 1;
    ShapeSelection illuminates, shadowed_by;

    float greatest_factor() const {
        return illuminates.holds_none() ? 0 : std::max({diffuse, specular, volume});
    }

    /// Whether it lights some things otherwise than physics would.
    bool is_selective() const {
        return diffuse != 1 || specular != 1 || volume != 1 || !illuminates.holds_all() ||
               !shadowed_by.holds_all();
    }
};

/// `usual_role` is as for `read_role`.
LightControls read_light_controls(Parameters& in, std::string_view usual_role = "`real`",
                                  bool has_temperature = true);

}  // namespace scrim
