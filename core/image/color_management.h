// What $OCIO decides. Without it, light is linear Rec. 709 and OpenColorIO is never loaded.
// All of these throw InputError if the config is broken or lacks what is asked for.
#pragma once

#include <functional>
#include <span>

#include "core/color/rgb.h"
#include "core/image/image.h"

namespace scrim {

/// The linear space in which light is rendered.
struct WorkingSpace {
    std::string name;                              // The config's; empty without one.
    std::optional<Chromaticities> chromaticities;  // Empty if the config does not reveal them.
};

const WorkingSpace& working_space();
bool is_color_managed();

/// These change nothing if the working space's primaries are unknown.
Rgbf rec709_to_working(const Rgbf& color);
Rgbf working_to_rec709(const Rgbf& color);

/// The attribute of an EXR that names its space.
inline constexpr const char* color_space_attribute = "colorSpace";

/// Says in the image's header that its colours are in the working space.
void label_as_working_space(Image& image);

// The rest need a config.

using ColorConversion = std::function<void(std::span<Rgbf>)>;

/// From the space that is named, or if that is empty, the one that the file rules give `path`.
ColorConversion texture_conversion(const std::string& space, const std::string& path);

/// As DISPLAY/VIEW. `name` is that, a view of the default display, or empty for the default view.
std::string managed_view_name(const std::string& name);

/// From the working space to a screen's values.
void apply_managed_view(std::span<Rgbf> colors, const std::string& name);

}  // namespace scrim
