#pragma once

#include "core/geometry/primvar.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// Asks the shapes for what a texture's "name" says.
inline void require_attribute(Parameters& in, const std::string& name) {
    const auto starts_it = [&](std::string_view prefix) { return name.starts_with(prefix); };
    if (std::ranges::none_of(primvar_prefixes, starts_it) && !starts_it(instance_prefix) &&
        name != strand_position_primvar && name != scalp_uv_primvar)
        in.fail(
            "name",
            R"(must start with "vertex_" or "face_", or else "corner_", "varying_", "constant_" or "instance_"; curves have "strand_position" and "scalp_uv")");
    in.needs().required.insert(name);
}

}  // namespace scrim
