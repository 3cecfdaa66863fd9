#include "bsdf/lobes/diffuse.h"

#include "bsdf/material.h"
#include "bsdf/textures/input.h"

namespace scrim {
namespace {

class Diffuse final : public Material {
public:
    explicit Diffuse(float reflectance) : reflectance_(Rgbf(reflectance)) {}

    explicit Diffuse(Parameters& in)
        : reflectance_(in, "reflectance", 0.5F, "The share of light that is reflected.") {}

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Rgb albedo = reflectance_(at.surface);
        lobes.add(at, DiffuseLobe{at.to_viewer, albedo}, {LobeLabel::diffuse, mean(albedo)});
    }

private:
    ColorInput reflectance_;
};

}  // namespace

MaterialPtr make_diffuse(float reflectance) { return std::make_shared<Diffuse>(reflectance); }

extern const Plugin diffuse_plugin{
    "bsdf", "diffuse",
    "An ideal diffuse surface. Like every opaque material, it is black from behind.",
    construct<Diffuse>};

}  // namespace scrim
