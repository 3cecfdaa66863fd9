#pragma once

#include <vector>

#include "core/runtime/diagnostics.h"

namespace scrim {

class Parameters;

struct Lpe {
    std::string name, text;
    Location where;
};

/// What a layer can say of the surface that the camera sees. The other ids follow the first.
enum class SurfaceValue {
    depth,
    distance,
    position,
    uv,
    true_normal,
    shading_normal,
    along_u,
    along_v,
    primitive_number,
    shape_number,
    albedo,
    diffuse_color,
    motion,
    first_id
};

/// An output of Mitsuba's `aov` integrator.
struct NamedValue {
    std::string name;
    std::vector<std::string> suffixes;
    SurfaceValue value;
    Location where;
};

/// The layers that are wanted beside the beauty, as they were asked for.
struct AovRequest {
    std::vector<std::string> names;  // Of sets or of single layers.
    Location where;
    std::vector<Lpe> paths;
    std::vector<NamedValue> named_values;
    bool is_deep = false;  // The beauty is kept by depth too. That is no layer.

    bool empty() const { return names.empty() && paths.empty() && named_values.empty(); }

    void set_names(std::string_view list, const Location& source);
};

/// For a list as `--aov` takes it.
bool lists_motion(std::string_view list);

AovRequest read_aov_request(Parameters& in);
std::vector<NamedValue> read_named_values(Parameters& in);

}  // namespace scrim
