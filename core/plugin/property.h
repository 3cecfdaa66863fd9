#pragma once

#include <string>
#include <variant>

#include "core/color/spectrum.h"
#include "core/math/motion.h"
#include "core/plugin/plugin.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

/// `<spectrum value="2"/>`, whose colour depends on what it describes.
struct FlatSpectrum {
    float value;
};

using Value = std::variant<bool, int64_t, double, std::string, Vec3f, Transform, Rgbf, FlatSpectrum,
                           Spectrum, Keyframes, ObjectPtr>;

/// One thing that a scene file says about an object.
struct Property {
    std::string name;  // Nested objects may have none.
    std::string tag;
    Value value;
    Location where;
    std::string type;  // Of an object.
};

}  // namespace scrim
