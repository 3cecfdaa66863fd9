// The tags that hold a plain value. All of these throw InputError.
#pragma once

#include "scene/formats/mitsuba/scene_files.h"
#include "scrim/value.h"

namespace scrim {

/// The value of `<float>`, `<rgb>`, `<transform>` and the like, or nothing for any other tag.
std::optional<Value> read_value(const XmlNode& node, SceneFiles& files, bool is_legacy);

}  // namespace scrim
