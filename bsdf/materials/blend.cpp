#include "bsdf/input.h"
#include "bsdf/material.h"

namespace scrim {
namespace {

class Blend final : public Material {
public:
    explicit Blend(Parameters& in)
        : weight_(in, "weight", 0.5F, unit_range, "0 gives the first material, and 1 the second."),
          parts_(in.children<Material>("bsdf", "The two materials.")) {
        if (parts_.size() != 2) in.fail("needs two nested <bsdf>");
        traits_ = either_of(parts_[0]->traits(), parts_[1]->traits());
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Float weight = weight_(at.surface);
        lobes.add_scaled(1 - weight, [&] { parts_[0]->add_lobes(at, lobes); });
        lobes.add_scaled(weight, [&] { parts_[1]->add_lobes(at, lobes); });
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        return mix(parts_[0]->look_up(which, at), parts_[1]->look_up(which, at),
                   weight_(at.surface));
    }

private:
    ScalarInput weight_;
    std::vector<MaterialPtr> parts_;
};

}  // namespace

extern const Plugin blend_plugin{"bsdf", "blendbsdf", "A linear blend of two materials.",
                                 construct<Blend>};

}  // namespace scrim
