// Materials that tilt the shading normal of another.
#include "bsdf/input.h"
#include "bsdf/material.h"

namespace scrim {
namespace {

class Relief : public Material {
public:
    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const final {
        Vec3 normal = normalize_or(local_normal(at), {0, 0, 1});
        if (flips_hidden_normals_) {
            const Mask is_hidden = at.to_viewer.z * dot(at.to_viewer, normal) <= 0;
            normal = select(is_hidden, Vec3(-normal.x, -normal.y, normal.z), normal);
        }
        const SurfacePoint tilted = at.tilted_to(normal);
        lobes.add_tilted(at, tilted, softens_shadows_, [&] { inner_->add_lobes(tilted, lobes); });
    }

    bool transmits() const final { return inner_->transmits(); }
    bool is_see_through() const final { return inner_->is_see_through(); }

protected:
    Relief(Parameters& in, std::string_view map_help)
        : map_(in.child<Texture>("texture", map_help)),
          inner_(in.child<Material>("bsdf", "The material that is tilted.")),
          flips_hidden_normals_(in.flag("flip_invalid_normals", true,
                                        "Tilt the other way where the viewer would see the back.")),
          softens_shadows_(in.flag("use_shadowing_function", true,
                                   "Soften the line between light and shadow.")) {
        if (!map_ || !inner_) in.fail("needs a nested <texture> and a nested <bsdf>");
    }

    /// In the shading frame, at any length.
    virtual Vec3 local_normal(const SurfacePoint& at) const = 0;

    TexturePtr map_;

private:
    MaterialPtr inner_;
    bool flips_hidden_normals_, softens_shadows_;
};

class BumpMap final : public Relief {
public:
    explicit BumpMap(Parameters& in)
        : BumpMap(in, ScalarInput(in, "scale", 1, any_number, "A factor on the height.")) {}

private:
    BumpMap(Parameters& in, ScalarInput scale)
        : Relief(in, "The height, in scene units."), scale_(std::move(scale)) {}

    Vec3 local_normal(const SurfacePoint& at) const override {
        const Vec2 rise = map_->gradient(at.surface) * scale_(at.surface);
        const Vec3 along_u = at.frame.to_local(at.surface.dp_du);
        const Vec3 along_v = at.frame.to_local(at.surface.dp_dv);
        const Vec3 normal =
            cross(Vec3(along_u.x, along_u.y, rise.x), Vec3(along_v.x, along_v.y, rise.y));
        return normal * sign(normal.z);
    }

    ScalarInput scale_;
};

class NormalMap final : public Relief {
public:
    explicit NormalMap(Parameters& in)
        : Relief(in, "Normals in tangent space, as (n + 1) / 2. A bitmap needs `raw`.") {}

private:
    Vec3 local_normal(const SurfacePoint& at) const override {
        const Rgb code = map_->color(at.surface);
        return {2 * code.r - 1, 2 * code.g - 1, 2 * code.b - 1};
    }
};

}  // namespace

extern const Plugin bump_map_plugin{
    "bsdf", "bumpmap", "Shades a material as if a height map displaced it.", construct<BumpMap>};
extern const Plugin normal_map_plugin{
    "bsdf", "normalmap", "Shades a material with normals from a texture.", construct<NormalMap>};

}  // namespace scrim
