// A density gives the least second moment where it goes as the root of that moment times itself
// (Rath et al. 2020).
#include <numeric>

#include "core/sampling/warp.h"
#include "integrator/bidirectional/emission_sampler.h"

namespace scrim {
namespace {

constexpr float learnt_emission_share = 0.8F;
constexpr size_t most_emission_maps = 32;

/// With fewer rays of equal weight than this, a light keeps the focus that it has.
constexpr double fewest_to_focus = 8;

/// By a tent of three bins, so many times.
void blur_map(std::vector<float>& map, int side, int times) {
    std::vector<float> turned(map.size());
    for (int sweep = 0; sweep < 2 * times; ++sweep) {
        for (int row = 0; row < side; ++row) {
            const float* bins = &map[size_t(row) * side];
            for (int x = 0; x < side; ++x)
                turned[x * side + row] = 0.5F * bins[x] + 0.25F * (bins[std::max(x - 1, 0)] +
                                                                   bins[std::min(x + 1, side - 1)]);
        }
        map.swap(turned);
    }
}

}  // namespace

void EmissionSampler::aim_at(const LaneQueue<Vec3>& points) {
    std::vector<int32_t> delta_lights;
    for (int light = 0; light < lights_.size(); ++light) {
        if (lights_.all()[light]->is_delta()) delta_lights.push_back(light);
    }
    LaneQueue<EmissionMoment> moments(lane_count);
    size_t turn = 0;
    points.for_each_batch([&](const Vec3& point, Mask active) {
        for (size_t tries = std::min<size_t>(delta_lights.size(), 8); tries > 0; --tries) {
            const int light = delta_lights[turn++ % delta_lights.size()];
            const LightSample seen = lights_.all()[light]->sample(point, {0.5F, 0.5F, 0.5F}, 0.5F);
            const EmittedRay ray{light, point, -seen.to_light};
            moments.push({ray, 1, pdf(ray), 1},
                         active & is_finite(seen.weight) & ~is_black(seen.weight));
        }
    });
    if (!moments.empty()) train(moments);
}

void EmissionSampler::train(const LaneQueue<EmissionMoment>& moments) {
    assign_maps(refocus(moments));
    set_probabilities(fill_maps(moments));
    set_usual_densities(moments);
}

/// Centres each learnt focus on the rays that matter, and returns each light's weight of those.
std::vector<double> EmissionSampler::refocus(const LaneQueue<EmissionMoment>& moments) {
    struct Sums {
        double weight = 0, squares = 0, distance = 0;
        Vec3d offset{0, 0, 0};
    };
    const auto measure = [&] {
        std::vector<Sums> sums(aims_.size());
        moments.for_each_batch([&](const EmissionMoment& found, Mask active) {
            const auto& [light, point, direction] = found.ray;
            const Aim aim = aim_of(light);
            const Vec3 offset =
                select(aim.is_distant != 0, reject(point - aim.learnt.target, direction),
                       direction - aim.learnt.target);
            const Float weight = sqrt(found.moment), distance = length(offset);
            for_each_lane(active, [&](int lane) {
                Sums& own = sums[found.ray.light[lane]];
                own.weight += weight[lane];
                own.squares += square(double(weight[lane]));
                own.distance += double(weight[lane]) * distance[lane];
                own.offset += Vec3d(lane_of(offset, lane)) * weight[lane];
            });
        });
        return sums;
    };
    const auto for_each_known = [&](const std::vector<Sums>& sums, auto&& visit) {
        for (size_t light = 0; light < aims_.size(); ++light) {
            if (square(sums[light].weight) > fewest_to_focus * sums[light].squares)
                visit(aims_[light], sums[light]);
        }
    };
    for_each_known(measure(), [](auto& aim, const Sums& sums) {
        const Vec3f moved = aim.learnt.target + Vec3f(sums.offset / sums.weight);
        if (aim.is_distant != 0) aim.learnt.target = moved;
        if (aim.is_distant == 0 && length(moved) > 0.01F) aim.learnt.target = normalize(moved);
    });
    const std::vector<Sums> sums = measure();
    for_each_known(sums, [&](auto& aim, const Sums& own) {
        const auto distance = float(own.distance / own.weight);
        aim.learnt.scale = aim.is_distant != 0
                               ? std::clamp(1.5F * distance, 1e-3F * aim.view.scale, scene_radius_)
                               : std::clamp(0.75F * distance, 1e-4F, 1.F);
    });
    std::vector<double> weights(sums.size());
    std::ranges::transform(sums, weights.begin(), &Sums::weight);
    return weights;
}

void EmissionSampler::assign_maps(std::span<const double> worths) {
    std::vector<int> order(aims_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](int light) { return worths[light]; });
    int count = 1;
    for (const int light : order) {
        aims_[light].map = worths[light] > 0 && size_t(count) <= most_emission_maps ? count++ : 0;
        aims_[light].learnt_share = worths[light] > 0 ? learnt_emission_share : 0;
    }
    map_densities_.assign(count * bin_count, 1);
}

/// Returns what each light's probability should go as.
std::vector<double> EmissionSampler::fill_maps(const LaneQueue<EmissionMoment>& moments) {
    std::vector<float> sums(map_densities_.size());
    std::vector<double> totals(aims_.size());
    moments.for_each_batch([&](const EmissionMoment& found, Mask active) {
        const Bin bin = bin_of(aim_of(found.ray.light), found.ray);
        const Float moment = found.moment * (found.density / bin.density);
        for_each_lane(active & is_finite(moment), [&](int lane) {
            sums[bin.index[lane]] += moment[lane];
            totals[found.ray.light[lane]] += moment[lane];
        });
    });

    std::vector<double> worths(aims_.size());
    for (size_t light = 0; light < aims_.size(); ++light) {
        worths[light] = std::sqrt(totals[light]);
        if (aims_[light].map == 0 || !std::isnormal(float(totals[light]))) continue;
        const auto own = std::span(sums).subspan(aims_[light].map * bin_count, bin_count);
        std::vector<float> fine(own.begin(), own.end());
        blur_map(fine, map_side, 2);
        std::vector<float> broad = fine;
        blur_map(broad, map_side, 16);
        std::ranges::transform(fine, broad, own.begin(), [&](float near, float around) {
            return std::sqrt(0.8F * near + 0.2F * around + float(1e-4 * totals[light] / bin_count));
        });
        const double total = std::accumulate(own.begin(), own.end(), 0.0);
        std::ranges::transform(own, &map_densities_[aims_[light].map * bin_count],
                               [&](float root) { return float(root / total * bin_count); });
        worths[light] = total / map_side;
    }
    maps_ = {map_densities_, map_side, int(map_densities_.size() / bin_count)};
    return worths;
}

void EmissionSampler::set_probabilities(std::span<const double> worths) {
    const double total = std::accumulate(worths.begin(), worths.end(), 0.0);
    std::vector<float> weights = blind_probabilities_;
    for (size_t light = 0; light < weights.size() && std::isnormal(total); ++light)
        weights[light] = mix(weights[light], float(worths[light] / total), learnt_emission_share);
    choice_ = Distribution(weights);
    for (size_t light = 0; light < weights.size(); ++light)
        aims_[light].probability = weights[light] > 0 ? choice_.probability(int(light))[0] : 0;
}

/// A geometric mean, by what each ray adds to the picture. Failing that, the blind one at the view.
void EmissionSampler::set_usual_densities(const LaneQueue<EmissionMoment>& moments) {
    std::vector<double> weights(aims_.size()), logarithms(aims_.size());
    moments.for_each_batch([&](const EmissionMoment& found, Mask active) {
        const Float density = pdf(found.ray), logarithm = log(density);
        for_each_lane(active & (density > 0), [&](int lane) {
            weights[found.ray.light[lane]] += found.light[lane];
            logarithms[found.ray.light[lane]] += double(found.light[lane]) * logarithm[lane];
        });
    });
    for (size_t light = 0; light < aims_.size(); ++light) {
        auto& aim = aims_[light];
        aim.usual_density = weights[light] > 0 ? float(std::exp(logarithms[light] / weights[light]))
                                               : aim.probability * uniform_sphere_pdf /
                                                     (3 * square(aim.view.scale));
    }
}

}  // namespace scrim
