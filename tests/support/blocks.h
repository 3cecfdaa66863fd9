// Boxes to stack, and simple views of them.
#pragma once

#include "core/io/text.h"
#include "tests/support/al_xml.h"

namespace scrim {

/// A box between two heights. `then` holds further steps of its transform.
inline std::string block(double bottom, double top, const std::string& body, double half_width = 50,
                         const std::string& then = "") {
    const std::string width = format_number(float(half_width));
    return shape("cube",
                 body + to_world("<scale x='" + width + "' y='" + width + "' z='" +
                                 format_number(float(top - bottom) / 2) + "'/><translate z='" +
                                 format_number(float(top + bottom) / 2) + "'/>" + then));
}

/// A wide rectangle that faces up.
inline std::string sheet_at(double height, const std::string& body, const std::string& then = "") {
    return shape("rectangle", body + to_world("<scale value='1000'/><translate z='" +
                                              format_number(float(height)) + "'/>" + then));
}

inline std::string grey_paint(double albedo) {
    return bsdf("diffuse", number("reflectance", albedo));
}

inline const std::string unit_sky = emitter("constant");
inline const std::string noon_sun = emitter("directional", "<vector name='direction' z='-1'/>");
inline const std::string volume_tracer = plugin("integrator", "volpath");
inline const std::string from_above = camera_at("0,0,30", 0.1);

}  // namespace scrim
