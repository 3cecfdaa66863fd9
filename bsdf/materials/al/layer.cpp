#include "bsdf/material.h"
#include "bsdf/materials/al/ray_controls.h"
#include "bsdf/textures/input.h"

namespace scrim {
namespace {

class AlLayer final : public Material {
public:
    explicit AlLayer(Parameters& in)
        : bottom_(read_layer(in, "layer1", "The material where `mix` is 0. By default black.")),
          top_(read_layer(in, "layer2", "The material where it is 1.")),
          mix_(in, "mix", 0, any_number, "The share of `layer2`. It counts from 0 to 1."),
          debug_(in.choice<Debug>("debug", {"off", "layer1", "layer2", "mixer"},
                                  "Shows one side alone, or the mask as a grey glow.")) {
        traits_ = either_of(bottom_->traits(), top_->traits());
        traits_.picks_at_random = true;
        if (debug_ == Debug::layer1 || (debug_ == Debug::off && mix_.constant() == 0.F))
            traits_ = bottom_->traits();
        if (debug_ == Debug::layer2 || (debug_ == Debug::off && mix_.constant() == 1.F))
            traits_ = top_->traits();
        if (debug_ == Debug::mixer) traits_ = {.mean_emission = Rgbf(0.5F)};
        read_al_matte(in, traits_);
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        if (debug_ == Debug::mixer) return;
        const Float mix = mix_at(at.surface);
        const Float choice = at.shading.choice;
        const Mask picks_top = choice < mix;
        const Float top_weight = select(choice < 0, mix, where(picks_top, Float(1)));

        // The number is stretched, to serve the layers within.
        ShadingContext shading = at.shading;
        const Float stretched = select(picks_top, choice / mix, (choice - mix) / (1 - mix));
        shading.choice = select(choice < 0, choice, min(stretched, almost_one));
        const SurfacePoint within{at.surface, at.frame, at.to_viewer, shading};
        lobes.add_scaled(1 - top_weight, [&] { bottom_->add_lobes(within, lobes); });
        lobes.add_scaled(top_weight, [&] { top_->add_lobes(within, lobes); });
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        const Float fraction = mix_at(at.surface);
        if (debug_ == Debug::mixer) return Rgb(which == Quantity::emission ? fraction : 0);
        return mix(bottom_->look_up(which, at), top_->look_up(which, at), fraction);
    }

private:
    enum class Debug { off, layer1, layer2, mixer };

    static MaterialPtr read_layer(Parameters& in, std::string_view name, std::string_view help) {
        const MaterialPtr layer = in.object<Material>(name, "bsdf", help);
        return layer ? layer : make_diffuse(0);
    }

    Float mix_at(const Surface& surface) const {
        if (debug_ == Debug::layer1 || debug_ == Debug::layer2) return int(debug_ == Debug::layer2);
        return saturate(mix_(surface));
    }

    MaterialPtr bottom_, top_;
    ScalarInput mix_;
    Debug debug_;
};

}  // namespace

extern const Plugin al_layer_plugin{
    "bsdf", "al_layer", "Any two materials blended by a mask. Each sample takes one of them.",
    construct<AlLayer>};

}  // namespace scrim
