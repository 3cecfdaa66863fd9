// Materials that tilt the shading normal of another. Around Mitsuba's they lose light, as there.
#include "bsdf/material.h"
#include "bsdf/materials/normals.h"
#include "bsdf/textures/input.h"
#include "core/geometry/surface_context.h"

namespace scrim {
namespace {

class Bump : public Material {
public:
    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const final {
        if (traits_.is_native && flips_hidden_normals_ && softens_shadows_) {
            const ShadingPoint point = ShadingPoint::with_normal(at, local_normal(at));
            return point.add(lobes, [&] { inner_->add_lobes(point.tilted, lobes); });
        }
        Vec3 normal = normalize_or(local_normal(at), {0, 0, 1});
        if (flips_hidden_normals_) normal = kept_visible(at, normal);
        const SurfacePoint tilted = at.tilted_to(normal);
        lobes.add_attenuated(BumpShadowing(at.frame.normal, tilted.frame.normal, softens_shadows_),
                             1, [&] { inner_->add_lobes(tilted, lobes); });
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const final {
        return inner_->look_up(which, at);
    }

protected:
    Bump(Parameters& in, std::string_view map_help)
        : map_(in.child<Texture>("texture", map_help)),
          inner_(in.child<Material>("bsdf", "The material that is tilted.")),
          flips_hidden_normals_(in.flag("flip_invalid_normals", true,
                                        "Tilt the other way where the viewer would see the back.")),
          softens_shadows_(in.flag("use_shadowing_function", true,
                                   "Soften the line between light and shadow.")) {
        if (!map_ || !inner_) in.fail("needs a nested <texture> and a nested <bsdf>");
        traits_ = inner_->traits();
    }

    /// In the shading frame, at any length.
    virtual Vec3 local_normal(const SurfacePoint& at) const = 0;

    TexturePtr map_;

private:
    MaterialPtr inner_;
    bool flips_hidden_normals_, softens_shadows_;
};

class BumpMap final : public Bump {
public:
    explicit BumpMap(Parameters& in)
        : BumpMap(in, ScalarInput(in, "scale", 1, any_number, "A factor on the height.")) {}

private:
    BumpMap(Parameters& in, ScalarInput scale)
        : Bump(in, "The height, in scene units."), scale_(std::move(scale)) {}

    Vec3 local_normal(const SurfacePoint& at) const override {
        return bumped_normal(at, map_->gradient(at.surface) * scale_(at.surface));
    }

    ScalarInput scale_;
};

class NormalMap final : public Bump {
public:
    explicit NormalMap(Parameters& in)
        : Bump(in, "Normals in tangent space, as (n + 1) / 2. A bitmap needs `raw`.") {
        warn_if_normals_are_decoded(in, "", map_);
    }

private:
    Vec3 local_normal(const SurfacePoint& at) const override {
        const Vec3 normal = decoded_normal(map_->color(at.surface));
        return {normal.x, normal.y * context_of(at.surface).handedness_of_tangents(), normal.z};
    }
};

}  // namespace

extern const Plugin bump_map_plugin{
    "bsdf", "bumpmap", "Shades a material as if a height map displaced it.", construct<BumpMap>};
extern const Plugin normal_map_plugin{
    "bsdf", "normalmap", "Shades a material with normals from a texture.", construct<NormalMap>};

}  // namespace scrim
