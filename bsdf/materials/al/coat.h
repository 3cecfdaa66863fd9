#pragma once

#include "bsdf/lobes/energy_tables.h"
#include "bsdf/lobes/fresnel.h"
#include "bsdf/materials/al/controls.h"
#include "bsdf/materials/normals.h"

namespace scrim {

/// The fraction of light that one coat leaves for what is below, by direction in world space.
struct CoatCover {
    Frame frame;
    EnergyTables::Passed passed;
    Float strength;

    Float operator()(const Vec3& direction) const { return local(frame.to_local(direction)); }
    Float local(const Vec3& direction) const {
        return 1 - strength * (1 - min_channel(passed(direction)));
    }

    /// For a coloured metal it is an upper bound, so that nothing gains energy by it.
    Float mean() const { return 1 - strength * (1 - min_channel(passed.mean())); }
};

/// One of al_surface's two specular layers.
class AlCoat {
public:
    AlCoat(Parameters& in, int number, const SurfaceBump& bump);

    /// The layer at one hit.
    struct State {
        ShadingPoint point;  // Turned so that the wider axis is x.
        Float roughness, widening, ior;
        Rgb color, reflectivity, edge_tint;
    };

    /// It is black where it is not wanted.
    State at(const ShadingPoint& bumped, Mask is_wanted) const;

    /// For a plain layer, in white. `place` stands in for a roughness and an index that vary, on
    /// the axes of its tables.
    State white_at(const ShadingPoint& point, const Vec2f& place) const;

    /// What its lobes are made from, whatever the view.
    struct Reflector {
        Microfacets microfacets;
        Mask is_mirror, is_rough;  // Neither where it is black.
        ConductorFresnel fresnel;  // A dielectric's index is in the first channel.
        EnergyTables::Lost lost;
        Rgb multiple_scattering_tint;
    };

    // These need a layer that is not off.
    CoatCover cover(const State& state) const;
    Reflector reflector(const State& state, const CoatCover& cover) const;
    void add_lobes(const Reflector& reflector, const SurfacePoint& facing, Float passed_to_viewer,
                   LobeStack& lobes) const;

    LobeOverrides bias(const SurfacePoint& at) const;

    bool is_off() const { return color_.is_off(); }
    bool is_metallic() const { return is_metallic_; }
    bool overrides_paths() const;

    /// Whether it is isotropic about the surface's normal, and only its colour, roughness and index
    /// may vary.
    bool is_plain() const;

    /// Whether it is also the same at every hit, so that it can be measured once.
    bool is_uniform() const;

    bool has_varying_ior() const { return !is_metallic_ && !ior_.constant(); }
    const LobeNormal& normal() const { return normal_; }
    MicrofacetFamily family() const;
    const PathRoughness& roughness() const { return roughness_; }
    const ScalarInput& ior() const { return ior_; }

private:
    std::string name_;
    LobeLabel label_;
    LobeColor color_;
    PathRoughness roughness_;
    ScalarInput anisotropy_, rotation_;
    bool is_metallic_;
    ScalarInput ior_;
    ColorInput reflectivity_, edge_tint_;
    bool is_ggx_;
    LobeNormal normal_;
    IndirectControls indirect_;
    bool has_caustics_, lights_back_faces_;
    std::optional<EnergyTables> tables_;
};

}  // namespace scrim
