// Pieces of al_surface that several tests share.
#pragma once

#include "tests/support/workspace.h"

namespace scrim {

inline std::string al_surface(const std::string& body) { return bsdf("al_surface", body); }

inline const std::string white_base = rgb("diffuse_color", "1");
inline const std::string no_base = number("diffuse_strength", 0);
inline const std::string no_coat = number("specular1_strength", 0);
inline const std::string clear_glass = no_base + number("transmission_strength", 1);

inline std::string coat(int layer, double roughness, double ior, const std::string& more = "") {
    const std::string name = "specular" + std::to_string(layer);
    return (layer == 2 ? number(name + "_strength", 1) : "") +
           number(name + "_roughness", roughness) + number(name + "_ior", ior) + more;
}

}  // namespace scrim
