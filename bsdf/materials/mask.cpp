#include "bsdf/input.h"
#include "bsdf/material.h"

namespace scrim {
namespace {

class CutOut final : public Material {
public:
    explicit CutOut(Parameters& in)
        : opacity_(in, "opacity", 0.5F, unit_range, "1 is opaque, and 0 is not there."),
          inner_(in.child<Material>("bsdf", "The material of the opaque part.")) {
        if (!inner_) in.fail("needs a nested <bsdf>");
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Float opacity = opacity_(at.surface);
        lobes.add_scaled(opacity, [&] { inner_->add_lobes(at, lobes); });
        lobes.add_pass_through(at, Rgb(1 - opacity));
    }

    bool transmits() const override { return true; }

private:
    ScalarInput opacity_;
    MaterialPtr inner_;
};

class Null final : public Material {
public:
    explicit Null(Parameters& /*in*/) {}

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        lobes.add_pass_through(at, Rgb(1));
    }
    bool transmits() const override { return true; }
};

}  // namespace

extern const Plugin mask_plugin{
    "bsdf", "mask",
    "Cuts holes in a material. As in Mitsuba, passing through one counts towards `max_depth`.",
    construct<CutOut>};
extern const Plugin null_plugin{"bsdf", "null", "A surface that light passes through unchanged.",
                                construct<Null>};

}  // namespace scrim
