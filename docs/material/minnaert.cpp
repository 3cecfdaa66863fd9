// Minnaert 1941, "The reciprocity principle in lunar photometry".
#include "bsdf/lobes/diffuse.h"
#include "bsdf/material.h"
#include "bsdf/textures/input.h"

namespace scrim {
namespace {

struct MinnaertLobe {
    DiffuseLobe matte;
    Float darkening;

    LobeValue evaluate(const Vec3& to_light) const {
        const LobeValue value = matte.evaluate(to_light);
        const Float cosines = max(matte.to_viewer.z * to_light.z, least_cosine);
        const Float falloff = exp(darkening * log(cosines)) * (darkening / 2 + 1);
        return {value.bsdf_cos * falloff, value.pdf};
    }

    LobeSample sample(const Vec3& u) const { return matte.sample(u); }
};

class Minnaert final : public Material {
public:
    explicit Minnaert(Parameters& in)
        : reflectance_(in, "reflectance", 0.5F, "The albedo, seen face on."),
          darkening_(in, "darkening", 1, {0, 4}, "How dark the edges are; 0 is Lambert's law.") {}

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Rgb albedo = reflectance_(at.surface);
        lobes.add(at, MinnaertLobe{{at.to_viewer, albedo}, darkening_(at.surface)},
                  {LobeLabel::diffuse, mean(albedo)});
    }

private:
    ColorInput reflectance_;
    ScalarInput darkening_;
};

}  // namespace

extern const Plugin minnaert_plugin{"bsdf", "minnaert", "A matte surface with dark edges.",
                                    construct<Minnaert>};

}  // namespace scrim
