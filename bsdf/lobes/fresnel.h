// Reflection and refraction of unpolarised light at a smooth boundary. `eta` is the index on the
// far side over that on the near side, and `cosine`, in [0, 1], is taken on the near side.
#pragma once

#include "core/color/rgb.h"
#include "core/math/vector.h"

namespace scrim {

struct Refraction {
    Float reflectance;
    Float cosine;  // On the far side. Zero under total internal reflection.

    /// A fraction of the reflectance, except where the light has nowhere else to go.
    Float weakened(Float fraction) const { return reflectance * select(cosine > 0, fraction, 1); }
};

inline Refraction refraction_at(Float cosine, Float eta) {
    const Float root = safe_sqrt(square(eta) - 1 + square(cosine));
    const Float scaled = square(eta) * cosine;
    // The two polarisations over their common denominator.
    const Float across = (cosine - root) * (root + scaled);
    const Float along = (root - scaled) * (cosine + root);
    const Float reflectance = 0.5F * (square(across) + square(along)) *
                              reciprocal(square((cosine + root) * (root + scaled)));
    return {where(eta != 1, select(root > 0, min(reflectance, 1), 1)), root / eta};
}

inline Float dielectric_reflectance(Float cosine, Float eta) {
    return refraction_at(cosine, eta).reflectance;
}

inline Float head_on_reflectance(Float eta) { return square((eta - 1) / (eta + 1)); }

/// How far Schlick's fit has gone from its head-on value to its grazing one.
inline Float schlick_weight(Float cosine) {
    const Float x = saturate(1 - cosine);
    return x * square(square(x));
}

/// Bends `v` through a boundary whose `normal` is on its side. Both directions leave the surface.
inline Vec3 refract(const Vec3& v, const Vec3& normal, Float eta, Float far_cosine) {
    return -reject(v, normal) / eta - normal * far_cosine;
}

/// For the complex index `eta` + i `k`.
inline Float conductor_reflectance(Float cosine, Float eta, Float k) {
    const Float cos2 = square(max(cosine, 1e-6F));
    const Float sin2 = 1 - cos2;
    const Float real = square(eta) - square(k) - 1 + cos2;
    const Float modulus = sqrt(square(real) + square(2 * eta * k));
    const Float twice_root = 2 * safe_sqrt(0.5F * (modulus + real) * cos2);
    const Float across = (modulus + cos2 - twice_root) / (modulus + cos2 + twice_root);
    const Float sum = modulus * cos2 + square(sin2);
    const Float along = across * min((sum - twice_root * sin2) / (sum + twice_root * sin2), 1);
    return saturate(0.5F * (across + along));
}

/// The reflectance under even light from the whole hemisphere. The fits are Egan and Hilgeman's
/// (1979) below 1 and d'Eon and Irving's (2011) above, as Mitsuba's plastic uses them.
inline Float diffuse_reflectance_fit(Float eta) {
    const Float inverse = 1 / eta;
    return clamp(
        select(eta < 1, 0.0636F * inverse + polynomial(eta, 0.6681F, 0.7099F, -1.4399F),
               polynomial(inverse, 0.919317F, -3.4793F, 6.75335F, -7.80989F, 4.98554F, -1.36881F)),
        0, 0.999F);
}

struct ComplexIndex {
    Float eta, k;
};

inline constexpr float highest_f0 = 0.99F;

/// Gulbrandsen 2014, "Artist friendly metallic Fresnel".
inline ComplexIndex index_from_edge_tint(Float f0, Float edge_tint, float f0_limit = highest_f0) {
    f0 = min(f0, f0_limit);
    const Float highest = (1 + sqrt(f0)) / (1 - sqrt(f0));
    const Float eta = highest * (1 - edge_tint) + edge_tint * (1 - f0) / (1 + f0);
    // The paper's k squared, factored so that it is exactly zero for a dielectric.
    return {eta, safe_sqrt((highest - eta) * (eta - 1 / highest))};
}

struct DielectricFresnel {
    Float eta;
    Rgb tint;

    Rgb operator()(Float cosine) const { return tint * dielectric_reflectance(cosine, eta); }
};

struct ConductorFresnel {
    Rgb eta, k;
    Rgb tint;

    static ConductorFresnel from_edge_tint(const Rgb& f0, const Rgb& edge_tint,
                                           float f0_limit = highest_f0) {
        const ComplexIndex r = index_from_edge_tint(f0.r, edge_tint.r, f0_limit);
        const ComplexIndex g = index_from_edge_tint(f0.g, edge_tint.g, f0_limit);
        const ComplexIndex b = index_from_edge_tint(f0.b, edge_tint.b, f0_limit);
        return {{r.eta, g.eta, b.eta}, {r.k, g.k, b.k}, Rgb(1)};
    }

    Rgb operator()(Float cosine) const {
        return tint *
               per_channel(
                   [&](Float n, Float kappa) { return conductor_reflectance(cosine, n, kappa); },
                   eta, k);
    }
};

/// What a smooth coat lets through.
struct SmoothCoat {
    Float eta;

    Float operator()(const Vec3& direction) const {
        return 1 - dielectric_reflectance(saturate(direction.z), eta);
    }
};

}  // namespace scrim
