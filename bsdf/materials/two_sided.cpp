#include "bsdf/material.h"
#include "core/plugin/parameters.h"

namespace scrim {
namespace {

class TwoSided final : public Material {
public:
    TwoSided(const Parameters& in, std::vector<MaterialPtr> sides) : sides_(std::move(sides)) {
        if (sides_.empty() || sides_.size() > 2) in.fail("needs one or two nested <bsdf>");
        traits_ = either_of(sides_.front()->traits(), sides_.back()->traits());
        if (traits_.transmits) {
            in.fail("cannot hold a material that lets light through; that has two sides already");
        }
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const SurfacePoint facing = at.facing_viewer();
        if (sides_.size() == 1) return sides_[0]->add_lobes(facing, lobes);
        const Float is_back = select(at.to_viewer.z < 0, 1.F, 0.F);
        lobes.add_scaled(1 - is_back, [&] { sides_[0]->add_lobes(facing, lobes); });
        lobes.add_scaled(is_back, [&] { sides_[1]->add_lobes(facing, lobes); });
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        const SurfacePoint facing = at.facing_viewer();
        return select(at.to_viewer.z < 0, sides_.back()->look_up(which, facing),
                      sides_.front()->look_up(which, facing));
    }

private:
    std::vector<MaterialPtr> sides_;
};

ObjectPtr make_two_sided(Parameters& in) {
    const std::vector<MaterialPtr> sides = in.children<Material>(
        "bsdf", "One opaque material for both sides, or two: front, then back.");
    const bool has_two_already = sides.size() == 1 && sides[0]->traits().is_proxy;
    return has_two_already ? sides[0] : std::make_shared<TwoSided>(in, sides);
}

}  // namespace

extern const Plugin two_sided_plugin{"bsdf", "twosided", "Gives an opaque material a back.",
                                     make_two_sided};

}  // namespace scrim
