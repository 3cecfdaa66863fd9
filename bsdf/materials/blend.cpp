#include "bsdf/material.h"
#include "bsdf/textures/input.h"
#include "core/io/text.h"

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

class Mixture final : public Material {
public:
    explicit Mixture(Parameters& in) : parts_(in.children<Material>("bsdf", "The materials.")) {
        const std::string list =
            in.text("weights", "", "One for each, such as `0.7, 0.3`. Required.");
        const bool conserves =
            in.flag("ensure_energy_conservation", true, "Scale them down if their sum is above 1.");
        float total = 0;
        for (const std::string_view word : split(list, " ,;\t")) {
            total += weights_.emplace_back(float(parse_number(word).value_or(-1)));
            if (weights_.back() < 0)
                in.fail("weights", "must be numbers of 0 or more, not " + in_quotes(word));
        }
        if (parts_.empty() || weights_.size() != parts_.size())
            in.fail("needs as many \"weights\" as nested <bsdf>, and has " +
                    std::to_string(weights_.size()) + " for " + std::to_string(parts_.size()));
        if (conserves && total > 1.0001F) {
            in.warn("weights", "sum to more than 1, so they are scaled down, as Mitsuba 0.x would");
            for (float& weight : weights_) weight /= total;
        }
        traits_ = parts_[0]->traits();
        for (const MaterialPtr& part : parts_) traits_ = either_of(traits_, part->traits());
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        for (size_t index = 0; index < parts_.size(); ++index)
            lobes.add_scaled(weights_[index], [&] { parts_[index]->add_lobes(at, lobes); });
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        Rgb sum(0);
        for (size_t index = 0; index < parts_.size(); ++index)
            sum += parts_[index]->look_up(which, at) * weights_[index];
        return sum;
    }

private:
    std::vector<MaterialPtr> parts_;
    std::vector<float> weights_;
};

}  // namespace

extern const Plugin blend_plugin{"bsdf", "blendbsdf", "A linear blend of two materials.",
                                 construct<Blend>};

extern const Plugin mixture_plugin{
    "bsdf", "mixturebsdf", "Mitsuba 0.x's sum of any number of materials.", construct<Mixture>};

}  // namespace scrim
