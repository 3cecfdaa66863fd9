#pragma once

#include "bsdf/materials/al/coats.h"

namespace scrim {

struct SubsurfaceMode {
    std::string_view name;
    Bssrdf::Model model;
    float radius_scale;
};

/// The three radii of al_surface's subsurface scattering.
class AlSubsurface {
public:
    explicit AlSubsurface(Parameters& in);

    Bssrdf operator()(const Surface& at, const Rgb& albedo) const;

private:
    struct Profile {
        ScalarInput radius, weight;
        ColorInput color;
    };

    static Profile read_profile(Parameters& in, int number, float radius, const Rgbf& color);

    const SubsurfaceMode* mode_;
    std::array<Profile, 3> profiles_;
    ScalarInput density_;
};

/// The opaque part of what lies under al_surface's coats.
class AlBase {
public:
    AlBase(Parameters& in, const SurfaceBump& bump);

    Rgb diffuse(const Surface& at) const { return diffuse_(at); }
    Rgb backlight(const Surface& at) const { return backlight_(at); }

    /// Takes those two colours after they have been held to the budget.
    void add_lobes(const ShadingPoint& bumped, const Cover& cover, const Rgb& diffuse,
                   const Rgb& backlight, LobeStack& lobes) const;

    /// The lobe by which subsurface light leaves.
    void add_exit(const ShadingPoint& bumped, const Cover& cover, LobeStack& lobes) const;

    void set_biases(const Surface& at, ByLabel<LobeOverrides>& biases) const;

    bool transmits() const { return !backlight_.is_off(); }
    bool has_subsurface() const { return !diffuse_.is_off() && subsurface_mix_.constant() != 0.F; }
    bool overrides_paths() const {
        return !diffuse_indirect_.is_neutral() || !backlight_indirect_.is_neutral();
    }

private:
    LobeColor diffuse_;
    ScalarInput roughness_;
    LobeNormal normal_;
    IndirectControls diffuse_indirect_;
    LobeColor backlight_;
    IndirectControls backlight_indirect_;
    ScalarInput subsurface_mix_;
    AlSubsurface subsurface_;
};

}  // namespace scrim
