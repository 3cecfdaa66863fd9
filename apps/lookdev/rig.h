// The set that materials are shown on is assets/lookdev/rig.xml. These choose its `$name`s.
#pragma once

#include <map>
#include <span>
#include <string>

#include "core/math/vector.h"

namespace scrim {

using Definitions = std::map<std::string, std::string>;

struct Lighting {
    std::string label;
    Definitions definitions;

    bool is_furnace() const { return definitions.at("lighting") == "furnace"; }
};

/// One of the built-in ones, or an image. Throws InputError.
Lighting lighting_named(const std::string& name);

/// How a subject comes to stand where the ball would.
struct Footing {
    /// Throws InputError, for `file`.
    Footing(std::span<const Vec3f> points, const std::string& file);

    Vec3f foot;   // It goes to the origin,
    float scale;  // and then this is the factor on its size.
};

/// The user's mesh, scaled to stand where the ball would; or the ball, if `mesh` is empty. Throws
/// InputError.
Definitions subject_definitions(const std::string& mesh);

/// All that the rig needs. `turn` is in degrees.
Definitions rig_definitions(Definitions subject, const Lighting& lighting, double turn);

}  // namespace scrim
