#pragma once

#include <array>

#include "scrim/scene_description.h"

namespace scrim {

inline constexpr std::array built_in_lightings{"studio", "daylight", "overcast", "backlit",
                                               "furnace"};

/// Whether --env would take this as an image. Throws InputError if there is then no such file.
bool names_image(const std::string& lighting);

/// An HDRI, the distant part of a built-in lighting, or "none". `upright` turns +y to the scene's
/// up. Throws InputError.
void add_environment(SceneDescription& scene, const std::string& lighting, const Matrix& upright);

/// The same, in place of the scene's own.
void set_environment(SceneDescription& scene, const std::string& lighting);

}  // namespace scrim
