#pragma once

#include "bsdf/materials/normals.h"
#include "bsdf/materials/three_lobe/record.h"

namespace scrim::three_lobe {

/// The controls of one layer.
class Layer {
public:
    explicit Layer(Parameters& in);

    struct Seen {
        LayeredClosure closure;
        Exit exit;
    };

    /// `either_side` is as the shape has it, and the result is for its `facing_viewer()`.
    Seen at(const SurfacePoint& either_side) const;

    const ScalarInput& presence() const { return presence_; }
    bool is_coat() const { return is_coat_; }

    Parts parts() const;
    bool is_see_through() const { return is_opacity_ && transmission_.constant() != 0.F; }
    bool is_anisotropic() const { return anisotropy_.constant() != 0.F; }

    /// Whether it depends on nothing but the angle of view.
    bool is_uniform() const { return is_uniform_; }

private:
    /// Ways to cheat, for one side.
    struct Overrides {
        Overrides(Parameters& in, const std::string& prefix, const std::string& side);

        /// `color` is split between the two lobes as `roughness` says.
        std::pair<Highlight, Highlight> highlights(const Schlick& color, Float roughness,
                                                   const Surface& at) const;

        ScalarInput fresnel_normal, fresnel_grazing;
        ColorInput specular_tint, reflection_tint;
        ScalarInput diffuse_gain, specular_gain, reflection_gain, specular_size, reflection_size;
    };

    Vec2 grain_at(const SurfacePoint& facing) const;
    Float tilt(Front& front, const SurfacePoint& either_side) const;
    void add_back(Seen& seen, const Rgb& color, const Schlick& passed, const Schlick& narrow,
                  const Surface& at) const;

    ColorInput color_;
    ScalarInput roughness_, metallic_, transmission_, transmission_roughness_;
    bool has_transmission_roughness_, is_opacity_;
    ScalarInput subsurface_;
    ColorInput subsurface_radius_;
    ScalarInput anisotropy_;
    TexturePtr grain_texture_;
    Vec3f grain_direction_;
    SurfaceBump bump_;
    LobeNormal diffuse_normal_, highlight_normal_;
    ScalarInput presence_;
    bool is_coat_, conserves_energy_;
    Overrides front_, back_;
    bool is_uniform_;
};

}  // namespace scrim::three_lobe
