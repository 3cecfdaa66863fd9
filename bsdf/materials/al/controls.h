// The kinds of parameter that the parts of al_surface share.
#pragma once

#include "bsdf/materials/normals.h"

namespace scrim {

/// `<lobe>_strength` times `<lobe>_color`.
class LobeColor {
public:
    LobeColor(Parameters& in, const std::string& lobe, float strength, float grey,
              std::string_view help)
        : strength_(in, lobe + "_strength", strength, not_negative, help),
          color_(in, lobe + "_color", Rgbf(grey),
                 lobe == "emission" ? ColorUse::light : ColorUse::reflectance_or_more,
                 "The colour that `" + lobe + "_strength` scales.") {}

    Rgb operator()(const Surface& at) const {
        return per_channel([](Float c) { return select(c < 0, 0, c); }, color_(at)) * strength_(at);
    }

    Rgbf average() const { return color_.average() * strength_.average(); }
    bool is_constant() const { return strength_.constant() && color_.constant(); }

    bool is_off() const {
        return strength_.constant() == 0.F || (is_constant() && max_channel(average()) == 0);
    }

private:
    ScalarInput strength_;
    ColorInput color_;
};

/// A lobe's `indirect_strength` and clamp.
class IndirectControls {
public:
    /// A lobe that lacks one of the two gives no name for it.
    IndirectControls(Parameters& in, const std::string& strength, const std::string& clamp)
        : strength_(strength.empty() ? ScalarInput(1)
                                     : ScalarInput(in, strength, 1, not_negative,
                                                   "A factor on its indirect light. Biased.")),
          clamp_(clamp.empty() ? ScalarInput(0)
                               : ScalarInput(in, clamp, 0, not_negative,
                                             "The brightest that its indirect light may be in one "
                                             "sample. Biased; 0 is off.")) {}

    bool is_neutral() const { return strength_.constant() == 1.F && clamp_.constant() == 0.F; }

    LobeOverrides operator()(const Surface& at) const {
        const Float clamp = clamp_(at);
        return {.indirect = strength_(at), .clamp = select(clamp > 0, clamp, infinity)};
    }

private:
    ScalarInput strength_, clamp_;
};

/// A lobe's `roughness`. Its `roughness_depth_scale` can raise it along a path, and a bump with
/// distance.
class PathRoughness {
public:
    PathRoughness(Parameters& in, const std::string& lobe, float roughness, std::string_view help)
        : own_(in, lobe + "_roughness", roughness, not_negative, help),
          depth_scale_(in.number(lobe + "_roughness_depth_scale", 0, not_negative,
                                 "Raises alpha to this share of the last glossy bounce's. Biased; "
                                 "0 is off.")) {}

    /// This roughness under the depth scale of `other`.
    PathRoughness scaled_like(const PathRoughness& other) const {
        PathRoughness both = *this;
        both.depth_scale_ = other.depth_scale_;
        return both;
    }

    void follow(const LobeNormal& normal) {
        is_bumped_ = normal.roughens() && own_.constant().value_or(0) < 1;
    }

    float depth_scale() const { return depth_scale_; }
    std::optional<float> constant() const {
        return depth_scale_ > 0 || is_bumped_ ? std::nullopt : own_.constant();
    }

    Float operator()(const ShadingPoint& point) const {
        if (const std::optional<float> value = constant()) return *value;
        const SurfacePoint& at = point.smooth;
        const Float own = point.roughened(own_(at.surface));
        return min(max(own, sqrt(at.shading.glossy_alpha * depth_scale_)), 1);
    }

private:
    ScalarInput own_;
    float depth_scale_;
    bool is_bumped_ = false;
};

inline bool read_caustic_paths(Parameters& in, const std::string& lobe) {
    return in.flag(lobe + "_caustic_paths", true,
                   "`false` drops it after a diffuse bounce. Biased.");
}

}  // namespace scrim
