#include "bsdf/material.h"
#include "bsdf/textures/input.h"

namespace scrim {
namespace {

class CutOut final : public Material {
public:
    explicit CutOut(Parameters& in)
        : opacity_(in, "opacity", 0.5F, unit_range, "1 is opaque, and 0 is not there."),
          inner_(in.child<Material>("bsdf", "The material of the opaque part.")) {
        if (!inner_) in.fail("needs a nested <bsdf>");
        traits_ = either_of(inner_->traits(), make_null()->traits());
        traits_.mixes_ray_controls = inner_->traits().mixes_ray_controls;
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Float opacity = opacity_(at.surface);
        lobes.add_scaled(opacity, [&] { inner_->add_lobes(at, lobes); });
        lobes.add_pass_through(at, Rgb(1 - opacity));
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        // An id is weighed by coverage where it is recorded.
        return inner_->look_up(which, at) *
               (which == Quantity::emission ? opacity_(at.surface) : 1);
    }

private:
    ScalarInput opacity_;
    MaterialPtr inner_;
};

class Null final : public Material {
public:
    Null() {
        traits_ = {.transmits = true, .see_through = MaterialTraits::SeeThrough::at_cost_of_depth};
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        lobes.add_pass_through(at, Rgb(1));
    }
};

}  // namespace

MaterialPtr make_null() { return std::make_shared<Null>(); }

extern const Plugin mask_plugin{
    "bsdf", "mask",
    "Cuts holes in a material, and in its shadow. As in Mitsuba, `path` counts a pass "
    "through one towards `max_depth`, and `volpath` does not.",
    construct<CutOut>};
extern const Plugin null_plugin{"bsdf", "null", "A surface that light passes through unchanged.",
                                [](Parameters&) -> ObjectPtr { return make_null(); }};

}  // namespace scrim
