// A clear layer over any material (Weidlich and Wilkie 2007). Light that the layer turns back from
// inside is lost, as in Mitsuba 0.6.
#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/rough_coat.h"
#include "bsdf/lobes/rough_reflection.h"
#include "bsdf/material.h"
#include "bsdf/materials/ior.h"
#include "bsdf/materials/roughness.h"

namespace scrim {
namespace {

/// Snell's law, for a direction that stays on its side.
Vec3 bent(const Vec3& v, Float eta) {
    return {v.x / eta, v.y / eta, safe_sqrt(1 - (square(v.x) + square(v.y)) / square(eta))};
}

template <class Coat>
struct UnderCoatLobe {
    const LobeStack* base;
    Frame frame;
    Coat coat;
    Float eta;
    Rgb depth;  // Optical, straight down.
    Rgb way_out;

    /// Through the layer, one way.
    Rgb passed(const Vec3& outside) const {
        const Float cosine = max(bent(outside, eta).z, 1e-6F);
        return where(
            is_above(outside),
            per_channel([&](Float x) { return exp(-min(x / cosine, 80)); }, depth) * coat(outside));
    }

    LobeValue evaluate(const Vec3& to_light) const {
        const Vec3 inside = bent(to_light, eta);
        const LobeValue value = base->evaluate(frame.to_world(inside));
        const Float compression =
            where(is_above(to_light) & is_above(inside), to_light.z / (inside.z * square(eta)));
        return {value.bsdf_cos * way_out * passed(to_light) * compression, value.pdf * compression};
    }

    LobeSample sample(const Vec3& u) const {
        const BsdfSample bounce = base->sample(u);
        const Vec3 inside = frame.to_local(bounce.to_light), outside = bent(inside, 1 / eta);
        return {outside, (bounce.pdf > 0) & is_above(inside) & is_above(outside)};
    }
};

class Layered : public Material {
public:
    explicit Layered(Parameters& in)
        : ior_(in, "bk7"),
          tint_(in, "specular_reflectance", 1, "A tint on the layer's reflection."),
          absorption_(in, "sigma_a", Rgbf(0), ColorUse::coefficient,
                      "The rate at which the layer absorbs."),
          thickness_(in, "thickness", 1, not_negative, "A factor on that."),
          base_(in.child<Material>("bsdf", "The opaque material under it.")) {}

    Rgb look_up(Quantity which, const SurfacePoint& at) const final {
        return base_->look_up(which, at);
    }

protected:
    void check_base(const Parameters& in) {
        if (!base_) in.fail("needs a nested <bsdf>");
        traits_ = base_->traits();
        if (traits_.transmits || traits_.has_subsurface)
            in.refuse(*base_, "can cover only an opaque material");
        if (traits_.overrides_paths)
            in.warn(
                "does not follow the indirect strengths and caustic switches of the material under "
                "it");
    }

    template <class Coat>
    void add_base(const SurfacePoint& either_side, Float eta, const Coat& coat,
                  LobeStack& lobes) const {
        const SurfacePoint at = either_side.facing_viewer();
        Vec3 inside = bent(at.to_viewer, eta);
        inside.z *= sign(either_side.to_viewer.z);
        LobeStack& under = lobes.inner_stack();
        base_->add_lobes({at.surface, either_side.frame, inside}, under);

        UnderCoatLobe<Coat> lobe{&under, at.frame, coat, eta,
                                 absorption_(at.surface) * thickness_(at.surface)};
        lobe.way_out = lobe.passed(at.to_viewer);
        if (const Rgb mirrored = under.mirror_weight(); !all(is_black(mirrored)))
            lobes.add_mirror(at, mirrored * square(lobe.way_out), LobeLabel::second_specular);
        if (under.has_non_delta_lobes())
            lobes.add(at, lobe,
                      {under.first_label() == int(LobeLabel::diffuse) ? LobeLabel::diffuse
                                                                      : LobeLabel::second_specular,
                       0.5F * under.total_albedo() * mean(lobe.way_out)});
    }

    RelativeIor ior_;
    ColorInput tint_;

private:
    ColorInput absorption_;
    ScalarInput thickness_;
    MaterialPtr base_;
};

class Coating final : public Layered {
public:
    explicit Coating(Parameters& in) : Layered(in) { check_base(in); }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Float eta = ior_(at.surface);
        lobes.add_mirror(at, tint_(at.surface) * dielectric_reflectance(abs(at.to_viewer.z), eta));
        add_base(at, eta, SmoothCoat{eta}, lobes);
    }
};

class RoughCoating final : public Layered {
public:
    explicit RoughCoating(Parameters& in)
        : Layered(in),
          roughness_(in, Roughness::Grain::isotropic),
          tables_(roughness_.coat_tables(in.context(), ior_.constant())) {
        check_base(in);
    }

    void add_lobes(const SurfacePoint& either_side, LobeStack& lobes) const override {
        const SurfacePoint at = either_side.facing_viewer();
        const Microfacets microfacets = roughness_(at.surface);
        const DielectricFresnel fresnel{ior_(at.surface), tint_(at.surface)};
        const RoughCoatTables::Coat coat = tables_->at(microfacets.alpha_x, fresnel.eta);
        lobes.add(at, RoughReflectionLobe(at.to_viewer, microfacets, fresnel),
                  {LobeLabel::specular, mean(fresnel.tint) * max(1 - coat(at.to_viewer), 1e-3F)});
        add_base(either_side, fresnel.eta, coat, lobes);
    }

private:
    Roughness roughness_;
    std::shared_ptr<const RoughCoatTables> tables_;
};

}  // namespace

extern const Plugin coating_plugin{"bsdf", "coating",
                                   "Mitsuba 0.x's smooth clear layer over another material.",
                                   construct<Coating>};
extern const Plugin rough_coating_plugin{"bsdf", "roughcoating",
                                         "Mitsuba 0.x's rough clear layer over another material.",
                                         construct<RoughCoating>};

}  // namespace scrim
