// The tags that hold a plain value. All of these throw InputError.
#pragma once

#include "core/io/file.h"
#include "scene/formats/mitsuba/xml_node.h"
#include "scrim/value.h"

namespace scrim {

/// The value of `<float>`, `<rgb>`, `<transform>` and the like, or nothing for any other tag.
std::optional<Value> read_value(const XmlNode& node, const SearchPath& search_path, bool is_legacy);

}  // namespace scrim
