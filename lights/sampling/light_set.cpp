#include "lights/sampling/light_set.h"

#include <numeric>

#include "core/sampling/sobol.h"
#include "lights/emitters/area.h"

namespace scrim {
namespace {

/// By power. A distant light's power depends on the scene's bounds, which one wide floor can blow
/// up, so distant and local lights are each sure of some samples.
std::vector<float> choice_weights(const std::vector<LightPtr>& lights, float scene_radius) {
    constexpr double least_probability = 0.25;
    // However bright one light is, it may be hidden, and the others must still be found.
    constexpr float shared_evenly = 1.F / 64;
    std::vector<float> weights;
    double distant = 0;
    double local = 0;
    for (const LightPtr& light : lights) {
        // The noise within a beam goes with the square of its intensity.
        const float power =
            light->weighted_power() * std::sqrt(std::min(light->concentration(), 1e3F));
        weights.push_back(power > 0 ? std::min(power, 1e30F) : 0);
        (light->is_distant() ? distant : local) += weights.back();
    }

    const double arriving = distant * pi * square(double(scene_radius));
    const double distant_probability =
        distant == 0 ? 0
        : local == 0
            ? 1
            : std::clamp(arriving / (arriving + local), least_probability, 1 - least_probability);
    for (size_t index = 0; index < lights.size(); ++index) {
        if (weights[index] == 0) continue;
        weights[index] = float(weights[index] * (lights[index]->is_distant()
                                                     ? distant_probability / distant
                                                     : (1 - distant_probability) / local));
        weights[index] = std::max(weights[index], shared_evenly / float(lights.size()));
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (float& weight : weights) weight = total > 0 ? float(weight / total) : 0;
    return weights;
}

bool outshines(const Environment& light, const Environment* other) {
    return light.fills_background() &&
           (other == nullptr || light.weighted_power() > other->weighted_power());
}

}  // namespace

LightSet::LightSet(std::vector<LightPtr> lights, float scene_radius)
    : lights_(std::move(lights)), tree_(lights_, choice_weights(lights_, scene_radius)) {
    for (int index = 0; index < size(); ++index) {
        const LightBounds bounds = lights_[index]->bounds();
        extents_.push_back({bounds.centre, lights_[index]->is_distant() ? infinity : bounds.radius,
                            bounds.facing});
        if (const auto* environment = dynamic_cast<const Environment*>(lights_[index].get()))
            environments_.push_back({environment, index});
    }
    for (const auto& [light, index] : environments_) {
        if (outshines(*light, main_.light)) main_ = {light, index};
        if (light->role() != Role::synthetic && outshines(*light, photographed_))
            photographed_ = light;
    }
}

LightSet::Pick LightSet::pick(const Vec3& from, const ClusterProbabilities& probabilities,
                              const Vec3& u) const {
    if (size() <= 1) return {0, 0, float(size()), 1, u};

    // Among few lights the stratified pair makes the pick and is reused; among many, too few of its
    // bits would be left.
    const bool are_few = size() <= 64;
    const Float chooser = are_few ? u.x : u.z;
    Int cluster = 0;
    Float of_cluster = 0, below = 0, start = 0;
    for (int next = 0; next < tree_.cluster_count(); below += probabilities[next++]) {
        const Mask is_reached = (chooser >= below) & (probabilities[next] > 0);
        cluster = select(is_reached, next, cluster);
        of_cluster = select(is_reached, probabilities[next], of_cluster);
        start = select(is_reached, below, start);
    }
    const LightTree::Pick leaf =
        tree_.descend(cluster, from, clamp((chooser - start) / of_cluster, 0, almost_one));
    return {leaf.light, cluster, of_cluster * leaf.probability, of_cluster,
            are_few ? Vec3(leaf.remainder, u.y, u.z)
                    : Vec3(u.x, u.y, to_unit_interval(hash(std::bit_cast<UInt>(u.z))))};
}

LightSet::Pick LightSet::pick_of(Int light, const Vec3& from,
                                 const ClusterProbabilities& probabilities, const Vec3& u) const {
    if (size() == 1) return {0, 0, 1, 1, u};
    const Int own = tree_.cluster_of(light);
    Float of_cluster = 0;
    for (int cluster = 0; cluster < tree_.cluster_count(); ++cluster)
        of_cluster = select(own == cluster, probabilities[cluster], of_cluster);
    return {light, own, of_cluster * tree_.probability(light, from), of_cluster, u};
}

LightSample LightSet::sample(const Pick& pick, const Vec3& from, Float time, Mask active) const {
    if (size() == 1 && any(active)) return lights_[0]->sample(from, pick.u, time);
    LightSample drawn{.to_light = {0, 0, 1}, .target = from, .weight = Rgb(0), .pdf = 1};
    for_each_distinct(pick.index, active & (pick.probability > 0), [&](int index, Mask lanes) {
        drawn = select(lanes, lights_[index]->sample(from, pick.u, time), drawn);
    });
    drawn.weight *= where(pick.probability > 0, 1 / pick.probability);
    drawn.pdf *= pick.probability;
    return drawn;
}

LightValue LightSet::emission_at(const Ray& ray, const Surface& hit, Int light,
                                 Int primitive) const {
    LightValue value{Rgb(0), 0};
    for_each_distinct(light, light >= 0, [&](int index, Mask lanes) {
        const auto& area = static_cast<const AreaLight&>(*lights_[index]);
        value = select(lanes, area.seen_along(ray, hit, where(lanes, primitive)), value);
    });

    return value;
}

}  // namespace scrim
