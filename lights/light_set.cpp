#include "lights/light_set.h"

#include "lights/emitters/area.h"

namespace scrim {
namespace {

/// By power. A distant light's power depends on the scene's bounds, which one wide floor can blow
/// up, so distant and local lights are each sure of a share.
std::vector<float> choice_weights(const std::vector<LightPtr>& lights, float scene_radius) {
    constexpr double least_share = 0.25;
    std::vector<float> weights;
    double distant = 0;
    double local = 0;
    for (const LightPtr& light : lights) {
        const float power = light->power();
        weights.push_back(power > 0 ? std::min(power, 1e30F) : 0);
        (light->is_distant() ? distant : local) += weights.back();
    }
    if (distant == 0 || local == 0) return weights;

    const double arriving = distant * pi * square(double(scene_radius));
    const double distant_share =
        std::clamp(arriving / (arriving + local), least_share, 1 - least_share);
    for (size_t index = 0; index < lights.size(); ++index) {
        weights[index] =
            float(weights[index] * (lights[index]->is_distant() ? distant_share / distant
                                                                : (1 - distant_share) / local));
    }
    return weights;
}

}  // namespace

LightSet::LightSet(std::vector<LightPtr> lights, float scene_radius)
    : lights_(std::move(lights)), choice_(choice_weights(lights_, scene_radius)) {
    for (int index = 0; index < size(); ++index) {
        if (const auto* environment = dynamic_cast<const Environment*>(lights_[index].get())) {
            environment_ = environment;
            environment_index_ = index;
        }
    }
}

LightSet::Choice LightSet::sample(const Vec3& from, const Vec3& u, Mask active) const {
    if (size() == 1) return {lights_[0]->sample(from, u), 0};
    LightSample chosen{.to_light = {0, 0, 1}, .target = from, .weight = Rgb(0), .pdf = 1};
    if (size() == 0) return {chosen, 0};

    const std::pair<Distribution::Pick, Vec3> drawn = choice_.sample_keeping_strata(u);
    for_each_distinct(drawn.first.index, active, [&](int index, Mask lanes) {
        chosen = select(lanes, lights_[index]->sample(from, drawn.second), chosen);
    });
    chosen.weight *= 1 / drawn.first.probability;
    chosen.pdf *= drawn.first.probability;
    return {chosen, drawn.first.index};
}

LightValue LightSet::environment_along(const Vec3& direction) const {
    LightValue value = environment_->seen_along(direction);
    value.pdf *= choice_.probability(environment_index_);
    return value;
}

LightValue LightSet::emission_at(const Ray& ray, const Surface& hit, Int light,
                                 Int primitive) const {
    LightValue value{Rgb(0), 0};
    for_each_distinct(light, light >= 0, [&](int index, Mask lanes) {
        const auto& area = static_cast<const AreaLight&>(*lights_[index]);
        value = select(lanes, area.seen_along(ray, hit, where(lanes, primitive)), value);
    });
    value.pdf *= choice_.probability(max(light, 0));
    return value;
}

}  // namespace scrim
