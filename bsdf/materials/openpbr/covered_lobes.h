#pragma once

#include "bsdf/lobes/lobe_stack.h"

namespace scrim {

/// The way across a layer of this index, in thicknesses, for light that meets it at this cosine.
inline Float path_in_layer(Float cosine, Float ior) {
    return ior * inverse_sqrt(max(square(ior) - 1 + square(cosine), 1e-6F));
}

/// What a coloured coat leaves of the light that crosses it, on its way in and out together.
struct CoatTint {
    Rgb absorption;  // For one crossing along the normal.
    Float ior;
    Float coverage;  // The share of the base's light that passes the coat at all.
    Float viewer_path;
    Mask is_near, is_beyond;  // Whether it lies on the viewer's side, and on the other.

    /// For the light's cosine, which is negative beyond the surface.
    Rgb operator()(Float cosine) const {
        const Mask is_crossed = (is_near & (cosine >= 0)) | (is_beyond & (cosine < 0));
        const Float path = viewer_path + where(is_crossed, path_in_layer(cosine, ior));
        return mix(Rgb(1), per_channel([&](Float rate) { return exp(-rate * path); }, absorption),
                   coverage);
    }
};

template <Lobe T>
struct TintedLobe : T {
    CoatTint tint;

    LobeValue evaluate(const Vec3& to_light) const {
        const LobeValue value = T::evaluate(to_light);
        return {value.bsdf_cos * tint(to_light.z), value.pdf};
    }
};

/// A stack as it is seen from under a coat, whose tint the lobes take on.
struct CoveredLobes {
    LobeStack& stack;
    const CoatTint* tint = nullptr;  // Null if the coat is clear.

    template <Lobe T>
    void add(const SurfacePoint& at, const T& lobe, const LobeTraits& traits) const {
        if (tint == nullptr) return stack.add(at, lobe, traits);
        stack.add(at, TintedLobe<T>{lobe, *tint}, traits);
    }

    /// The factor on light that does not come by a `Lobe`.
    Rgb tint_at(Float cosine) const { return tint != nullptr ? (*tint)(cosine) : Rgb(1); }
};

}  // namespace scrim
