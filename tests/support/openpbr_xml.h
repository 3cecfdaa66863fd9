// Pieces of openpbr that several tests share.
#pragma once

#include <random>

#include "tests/support/workspace.h"

namespace scrim {

inline std::string openpbr(const std::string& body) { return bsdf("openpbr", body); }

inline const std::string smooth_base = number("specular_roughness", 0);
inline const std::string all_metal = number("base_metalness", 1);
inline const std::string all_glass = number("transmission_weight", 1);
inline const std::string thin_wall = flag("geometry_thin_walled", true);

inline std::string dispersion(double abbe_number) {
    return number("transmission_dispersion_scale", 1) +
           number("transmission_dispersion_abbe_number", abbe_number);
}

/// Cauchy's formula, as the standard has it.
inline double dispersed_ior(double ior, double abbe_number, double nanometres) {
    return ior + (ior - 1) / abbe_number * (std::pow(nanometres, -2) - std::pow(587.6, -2)) /
                     (std::pow(486.1, -2) - std::pow(656.3, -2));
}

/// Draws settings that absorb nothing. A third of the weights are 0, and a third are 1.
class WhiteOpenPbr {
public:
    explicit WhiteOpenPbr(uint32_t seed) : random_(seed) {}

    std::string next() {
        std::string body = rgb("base_color", "1") + rgb("subsurface_color", "1");
        for (const char* name : {"base_metalness", "transmission_weight", "subsurface_weight",
                                 "coat_weight", "fuzz_weight", "thin_film_weight", "coat_darkening",
                                 "transmission_dispersion_scale", "base_diffuse_roughness",
                                 "specular_roughness_anisotropy", "coat_roughness_anisotropy"})
            body += control(name, std::clamp(between(-1, 2), 0.0, 1.0));
        for (const char* name : {"specular_roughness", "coat_roughness", "fuzz_roughness"})
            body += control(name, std::clamp(between(-0.1, 1.1), 0.0, 1.0));
        for (const char* name : {"specular_ior", "coat_ior", "thin_film_ior"})
            body += control(name, 1 + 2 * square(between(0, 1)));
        body += control("thin_film_thickness", between(0, 1.5));
        body += control("subsurface_scatter_anisotropy", between(-0.9, 0.9));
        body += control("specular_rotation", between(0, 1));
        body += control("geometry_opacity", std::min(between(0.3, 4), 1.0));
        return openpbr(body + flag("geometry_thin_walled", between(0, 1) < 0.3));
    }

    double between(double low, double high) { return mix(low, high, double(random_()) * 0x1p-32); }

private:
    std::string control(const std::string& name, double value) {
        return between(0, 1) < 0.1 ? textured(name, value) : number(name, value);
    }

    std::mt19937 random_;
};

}  // namespace scrim
