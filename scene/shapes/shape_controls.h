#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace scrim {

class Parameters;

/// What a lighter sets on a shape, or on an instance for all its shapes.
struct ShapeControls {
    enum Flag {
        visible_camera,
        visible_shadow,
        visible_diffuse,
        visible_specular,
        visible_transmission,
        visible_volume,
        holdout,
        shadow_catcher,
        flag_count
    };

    std::array<std::optional<bool>, flag_count> flags;  // Those that are given.
    std::vector<std::string> sets;

    static bool by_default(Flag flag) { return flag < holdout; }
    bool has(Flag flag) const { return flags[flag].value_or(by_default(flag)); }

    bool changes_nothing() const;
};

ShapeControls read_shape_controls(Parameters& in);

}  // namespace scrim
