#include "bsdf/lobes/gaussian_fresnel.h"

#include "core/sampling/sobol.h"
#include "core/sampling/warp.h"

namespace scrim {
namespace {

/// The weighted mean of `value_and_weight(u)` over the unit cube.
float lattice_mean(int samples, auto&& value_and_weight) {
    Vec2 sums{0, 0};
    for (int first = 0; first < samples; first += lane_count) {
        const auto [value, weight] = value_and_weight(lattice_point(lane_index() + first, samples));
        sums = sums + where(weight > 0, Vec2{value * weight, weight});
    }
    float sum = 0, total = 0;
    for_each_lane(true, [&](int lane) {
        sum += sums.x[lane];
        total += sums.y[lane];
    });
    return sum / total;
}

float mean_weight_of(const GaussianMicrofacets& microfacets, const Vec3& view, int samples) {
    return lattice_mean(samples, [&](const Vec3& u) {
        const auto [to_light, is_valid] = microfacets.sample(view, u);
        const Vec3 half = normalize_or(view + to_light, {0, 0, 1});
        const auto [raw, pdf] = microfacets.evaluate(view, to_light, half);
        return Vec2{
            schlick_weight(dot(view, half)),
            where(is_valid & (pdf > 0), raw * microfacets.normaliser(to_light) * to_light.z / pdf)};
    });
}

class FresnelWeights {
public:
    /// The axes are those of `stretched_gaussian_normalisers`.
    FresnelWeights(const Table<4>::Sizes& sizes, int samples) {
        const auto [heights, azimuths, cones, anisotropies] = sizes;
        std::vector<GaussianMicrofacets> shapes;
        std::vector<float> excesses, means;
        for (int shape = 0; shape < cones * anisotropies; ++shape) {
            const GaussianMicrofacets& microfacets = shapes.emplace_back(GaussianMicrofacets::at(
                {node_position(shape % cones, cones), node_position(shape / cones, anisotropies)}));
            for (int node = 0; node < heights * azimuths; ++node) {
                const Vec3 view =
                    microfacets.direction_at({node_position(node % heights, heights),
                                              node_position(node / heights, azimuths)});
                excesses.push_back(mean_weight_of(microfacets, view, samples) -
                                   schlick_weight(view.z)[0]);
            }
        }
        excess_ = {sizes, std::move(excesses)};
        means.reserve(shapes.size());
        for (const GaussianMicrofacets& microfacets : shapes) {
            means.push_back(lattice_mean(4096, [&](const Vec3& u) {
                return Vec2{at(microfacets, square_to_cosine_hemisphere(u.xy())), 1};
            }));
        }
        mean_ = {{cones, anisotropies}, std::move(means)};
    }

    Float at(const GaussianMicrofacets& microfacets, const Vec3& direction) const {
        const auto [height, azimuth] = microfacets.position_of(direction);
        const auto [cone, anisotropy] = microfacets.position();
        return schlick_weight(direction.z) + excess_({height, azimuth, cone, anisotropy});
    }

    Float mean(const GaussianMicrofacets& microfacets) const {
        const auto [cone, anisotropy] = microfacets.position();
        return mean_({cone, anisotropy});
    }

    static const FresnelWeights& round() {
        static const FresnelWeights weights({32, 1, 32, 1}, 4096);
        return weights;
    }

    static const FresnelWeights& stretched() {
        static const FresnelWeights weights({20, 7, 16, 5}, 1024);
        return weights;
    }

private:
    Table<4> excess_;  // Over a mirror's weight, which is all that a narrow cone needs.
    Table<2> mean_;
};

Float from_either_table(const GaussianMicrofacets& microfacets, auto&& look_up) {
    const Mask is_round = microfacets.position().y == 0;
    const Float round = look_up(FresnelWeights::round());
    return all(is_round) ? round : select(is_round, round, look_up(FresnelWeights::stretched()));
}

}  // namespace

Float GaussianFresnel::operator()(const Vec3& direction) const {
    return from_either_table(microfacets_, [&](const FresnelWeights& weights) {
        return saturate(weights.at(microfacets_, direction));
    });
}

Float GaussianFresnel::mean() const {
    return from_either_table(
        microfacets_, [&](const FresnelWeights& weights) { return weights.mean(microfacets_); });
}

void GaussianFresnel::prepare(bool is_stretched) {
    FresnelWeights::round();
    if (is_stretched) FresnelWeights::stretched();
}

}  // namespace scrim
