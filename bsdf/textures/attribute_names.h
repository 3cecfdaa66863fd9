#pragma once

#include "core/geometry/surface_context.h"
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

/// An attribute that shapes may lack, and whose name may leave out a start such as `vertex_`.
class OptionalAttribute {
public:
    OptionalAttribute() = default;
    OptionalAttribute(Parameters& in, const std::string& name)
        : names_{std::string(instance_prefix) + name, name} {
        for (const std::string_view prefix : primvar_prefixes)
            names_.push_back(std::string(prefix) + name);
        in.needs().optional.insert(names_.begin(), names_.end());
    }

    PrimvarReading operator()(const Surface& at) const {
        PrimvarReading found;
        for (const std::string& name : names_) {
            const auto [value, is_there] = context_of(at).attribute(name, at.position);
            found = {select(is_there, value, found.value), is_there | found.is_there};
        }
        return found;
    }

private:
    std::vector<std::string> names_;
};

}  // namespace scrim
