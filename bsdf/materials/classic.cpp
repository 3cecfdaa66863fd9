#include "bsdf/lobes/classic.h"

#include "bsdf/material.h"
#include "bsdf/textures/input.h"

namespace scrim {
namespace {

/// A diffuse colour with a highlight beside it.
class Highlighted : public Material {
public:
    explicit Highlighted(Parameters& in)
        : diffuse_(in, "diffuse_reflectance", 0.5F, "The diffuse colour."),
          specular_(in, "specular_reflectance", 0.2F, "The highlight's.") {
        const bool conserves = in.flag("ensure_energy_conservation", true,
                                       "Scale the two down if together they exceed 1.");
        const float most = max_channel(diffuse_.constant().value_or(Rgbf(0)) +
                                       specular_.constant().value_or(Rgbf(0)));
        limit_ = conserves ? 1 : infinity;
        if (most > limit_)
            in.warn("reflects more than it receives, so it is scaled down, as Mitsuba 0.x would");
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const final {
        const Rgb diffuse = diffuse_(at.surface), specular = specular_(at.surface);
        const Float most = max_channel(diffuse + specular);
        const Float scale = select(most > limit_, 0.99F / most, 1);
        lobes.add(at, DiffuseLobe{at.to_viewer, diffuse * scale},
                  {LobeLabel::diffuse, mean(diffuse) * scale});
        if (!all(is_black(specular))) add_highlight(at, specular * scale, lobes);
    }

private:
    virtual void add_highlight(const SurfacePoint& at, const Rgb& color,
                               LobeStack& lobes) const = 0;

    ColorInput diffuse_, specular_;
    float limit_;
};

class Phong final : public Highlighted {
public:
    explicit Phong(Parameters& in)
        : Highlighted(in), exponent_(in, "exponent", 30, not_negative, "Higher is glossier.") {}

private:
    void add_highlight(const SurfacePoint& at, const Rgb& color, LobeStack& lobes) const override {
        lobes.add(at, PhongLobe{at.to_viewer, color, min(exponent_(at.surface), 1e5F)},
                  {LobeLabel::specular, mean(color)});
    }

    ScalarInput exponent_;
};

class Ward final : public Highlighted {
public:
    explicit Ward(Parameters& in)
        : Highlighted(in),
          variant_(in.choice<WardLobe::Variant>("variant", {"balanced", "ward", "ward-duer"},
                                                "`balanced` keeps its energy best.")),
          alpha_(in, "alpha", 0.1F, not_negative, "Roughness."),
          along_u_(in, "alpha_u", 0.1F, not_negative, "Roughness along u, in place of `alpha`."),
          along_v_(in, "alpha_v", 0.1F, not_negative, "Roughness along v, likewise.") {
        if (!in.has("alpha_u")) along_u_ = alpha_;
        if (!in.has("alpha_v")) along_v_ = alpha_;
        if (along_u_.constant() != along_v_.constant())
            traits_.anisotropy = MaterialTraits::Anisotropy::in_lobes;
    }

private:
    void add_highlight(const SurfacePoint& at, const Rgb& color, LobeStack& lobes) const override {
        lobes.add(at,
                  WardLobe{at.to_viewer,
                           color,
                           {max(along_u_(at.surface), 1e-4F), max(along_v_(at.surface), 1e-4F)},
                           variant_},
                  {LobeLabel::specular, mean(color)});
    }

    WardLobe::Variant variant_;
    ScalarInput alpha_, along_u_, along_v_;
};

class RoughDiffuse final : public Material {
public:
    explicit RoughDiffuse(Parameters& in)
        : reflectance_(in, in.has("diffuse_reflectance") ? "diffuse_reflectance" : "reflectance",
                       0.5F, "The colour of its facets."),
          alpha_(in, "alpha", 0.2F, not_negative, "Their root mean square slope."),
          is_simplified_(in.flag("use_fast_approx", false, "Use the paper's simpler model.")) {}

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Rgb albedo = reflectance_(at.surface);
        lobes.add(at,
                  RoughDiffuseLobe{
                      {at.to_viewer, albedo}, 0.5F * square(alpha_(at.surface)), is_simplified_},
                  {LobeLabel::diffuse, mean(albedo)});
    }

private:
    ColorInput reflectance_;
    ScalarInput alpha_;
    bool is_simplified_;
};

class DiffuseTransmitter final : public Material {
public:
    explicit DiffuseTransmitter(Parameters& in)
        : transmittance_(
              in, in.has("diffuse_transmittance") ? "diffuse_transmittance" : "transmittance", 0.5F,
              "The share of light that goes through.") {
        traits_.transmits = true;
    }

    void add_lobes(const SurfacePoint& either_side, LobeStack& lobes) const override {
        const SurfacePoint at = either_side.facing_viewer();
        const Rgb color = transmittance_(at.surface);
        lobes.add(at.seen_through(), DiffuseLobe{at.to_viewer, color},
                  {LobeLabel::backlight, mean(color)});
    }

private:
    ColorInput transmittance_;
};

}  // namespace

extern const Plugin phong_plugin{"bsdf", "phong", "Mitsuba 0.x's Phong model.", construct<Phong>};
extern const Plugin ward_plugin{"bsdf", "ward", "Mitsuba 0.x's Ward model.", construct<Ward>};
extern const Plugin rough_diffuse_plugin{"bsdf", "roughdiffuse", "Mitsuba 0.x's Oren-Nayar model.",
                                         construct<RoughDiffuse>};
extern const Plugin diffuse_transmitter_plugin{
    "bsdf", "difftrans", "Mitsuba 0.x's sheet that scatters all its light to the far side.",
    construct<DiffuseTransmitter>};

}  // namespace scrim
