// Pieces of a small scene: things on a floor in the xy plane, under lights that rays can hit.
#pragma once

#include "tests/support/prelit_set.h"

namespace scrim::still_life {

inline std::string at(const std::string& place, const std::string& size = "1") {
    return to_world("<scale value='" + size + "'/><translate value='" + place + "'/>");
}

inline std::string named(const std::string& id, const std::string& type, const std::string& body) {
    return "<shape type='" + type + "' id='" + id + "'>" + body + "</shape>";
}

inline std::string hidden_from(std::initializer_list<const char*> rays) {
    std::string flags;
    for (const std::string ray : rays) flags += flag("visible_" + ray, false);
    return flags;
}

inline const std::string chalk = bsdf("diffuse", rgb("reflectance", "0.7"));
inline const std::string red = bsdf("diffuse", rgb("reflectance", "0.9, 0.3, 0.1"));
inline const std::string steel = bsdf("roughconductor", number("alpha", 0.3));

inline std::string ground(const std::string& body = chalk) {
    return named("ground", "rectangle", at("0,0,0", "4") + body);
}

inline std::string ball(const std::string& body = "", const std::string& material = red) {
    return named("ball", "sphere", at("0,0,0.7", "0.6") + material + body);
}

/// So near and large that bounces find half of its light.
inline std::string soft_box(const std::string& controls = "", const std::string& body = "") {
    return named(
        "box", "rectangle",
        to_world("<scale value='1.5'/><rotate x='1' angle='180'/><translate y='1' z='2'/>") +
            emitter("area", rgb("radiance", "2") + controls) + body);
}

inline std::string sky(const std::string& controls = "") {
    return emitter("constant", rgb("radiance", "0.5") + controls);
}

/// It looks at the floor under the ball, which it does not see.
inline std::string low_view(int samples = 64) { return camera_at("0,-3,0.5", 2, samples); }

/// It sees the ball, and the floor around it.
inline std::string wide_view(int samples = 64, int side = 8, const std::string& filter = "box",
                             double fov = 40) {
    return plugin("sensor", "perspective",
                  number("fov", fov) +
                      to_world("<lookat origin='0,-3,2.6' target='0,0,0.2' up='0,0,1'/>") +
                      film(side, side, filter, text("pixel_format", "rgba")) +
                      plugin("sampler", "sobol", integer("sample_count", samples)));
}

inline PictureEstimate picture(const std::string& scene,
                               const std::string& integrator = path_tracer()) {
    return {Workspace().load(integrator + scene), render_with_layers};
}

}  // namespace scrim::still_life
