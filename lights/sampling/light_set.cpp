#include "lights/sampling/light_set.h"

#include "core/sampling/sobol.h"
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

    const double arriving = distant * pi * square(double(scene_radius));
    const double distant_share =
        distant == 0 ? 0
        : local == 0 ? 1
                     : std::clamp(arriving / (arriving + local), least_share, 1 - least_share);
    for (size_t index = 0; index < lights.size(); ++index) {
        if (weights[index] == 0) continue;
        weights[index] =
            float(weights[index] * (lights[index]->is_distant() ? distant_share / distant
                                                                : (1 - distant_share) / local));
    }
    return weights;
}

}  // namespace

LightSet::LightSet(std::vector<LightPtr> lights, float scene_radius)
    : lights_(std::move(lights)), tree_(lights_, choice_weights(lights_, scene_radius)) {
    for (int index = 0; index < size(); ++index) {
        if (const auto* environment = dynamic_cast<const Environment*>(lights_[index].get())) {
            environment_ = environment;
            environment_index_ = index;
        }
    }
}

LightSet::Choice LightSet::sample(const Vec3& from, const Shares& shares, const Vec3& u, Float time,
                                  Mask active) const {
    if (size() == 1) return {lights_[0]->sample(from, u, time), 0, 0, 1};
    Choice chosen{{.to_light = {0, 0, 1}, .target = from, .weight = Rgb(0), .pdf = 1}, 0, 0, 0};
    if (size() == 0) return chosen;

    // Among few lights the stratified pair makes the pick and is reused; among many, too few of its
    // bits would be left.
    const bool are_few = size() <= 64;
    const Float pick = are_few ? u.x : u.z;
    Float below = 0;
    Float start = 0;
    for (int cluster = 0; cluster < tree_.cluster_count(); below += shares[cluster++]) {
        const Mask is_reached = (pick >= below) & (shares[cluster] > 0);
        chosen.cluster = select(is_reached, cluster, chosen.cluster);
        chosen.cluster_share = select(is_reached, shares[cluster], chosen.cluster_share);
        start = select(is_reached, below, start);
    }
    const LightTree::Pick picked = tree_.descend(
        chosen.cluster, from, clamp((pick - start) / chosen.cluster_share, 0, almost_one));
    const Vec3 rest = are_few ? Vec3(picked.remainder, u.y, u.z)
                              : Vec3(u.x, u.y, to_unit_interval(hash(std::bit_cast<UInt>(u.z))));
    const Float chance = chosen.cluster_share * picked.probability;
    LightSample& drawn = chosen;
    for_each_distinct(picked.light, active & (chance > 0), [&](int index, Mask lanes) {
        drawn = select(lanes, lights_[index]->sample(from, rest, time), drawn);
    });
    chosen.weight *= where(chance > 0, 1 / chance);
    chosen.pdf *= chance;
    chosen.index = picked.light;
    return chosen;
}

Float LightSet::probability(Int light, const Vec3& from, const Shares& shares) const {
    if (size() == 1) return 1;
    const Int own = tree_.cluster_of(light);
    Float share = 0;
    for (int cluster = 0; cluster < tree_.cluster_count(); ++cluster)
        share = select(own == cluster, shares[cluster], share);
    return share * tree_.probability(light, from);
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
