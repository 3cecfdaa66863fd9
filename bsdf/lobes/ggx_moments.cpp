#include "bsdf/lobes/ggx_moments.h"

#include <numeric>

#include "core/sampling/sobol.h"

namespace scrim {
namespace {

/// Shares `weight` between the two nodes around a position in [0, 1].
void spread(std::span<float> nodes, float position, float weight) {
    if (nodes.size() == 1) {
        nodes[0] += weight;
        return;
    }
    const float scaled = position * float(nodes.size() - 1);
    const size_t below = std::min(size_t(scaled), nodes.size() - 2);
    nodes[below] += weight * (float(below + 1) - scaled);
    nodes[below + 1] += weight * (scaled - float(below));
}

/// What each node counts for in the mean of an interpolant at `position(u)`, for uniform u.
std::vector<float> node_shares(int nodes, float (*position)(float)) {
    constexpr int steps = 8192;
    std::vector<float> shares(nodes);
    for (int step = 0; step < steps; ++step)
        spread(shares, position((float(step) + 0.5F) / steps), 1.F / steps);
    return shares;
}

float cosine_position(float u) { return std::sqrt(std::sqrt(u)); }
float azimuth_position(float u) { return std::sqrt(std::cos(0.5F * pi * u)); }

}  // namespace

std::shared_ptr<const GgxMoments> GgxMoments::get(std::optional<float> roughness,
                                                  std::optional<float> anisotropy) {
    if (roughness || anisotropy != 0.F) return std::make_shared<GgxMoments>(roughness, anisotropy);
    static const auto for_roughness_maps = std::make_shared<const GgxMoments>(std::nullopt, 0.F);
    return for_roughness_maps;
}

GgxMoments::GgxMoments(std::optional<float> roughness, std::optional<float> anisotropy) {
    const bool is_isotropic = anisotropy == 0.F;
    sizes_ = {is_isotropic ? 64 : 32, is_isotropic ? 1 : 16,
              roughness      ? 1
              : is_isotropic ? 48
                             : 24,
              anisotropy ? 1 : 12};
    const int surfaces = sizes_[2] * sizes_[3];
    const int samples = view_count() * surfaces <= 512 ? 4096 : 1024;
    weights_.reserve(size_t(view_count()) * surfaces);
    for (int surface = 0; surface < surfaces; ++surface) {
        const Microfacets facets =
            ggx_facets(roughness.value_or(node_position(surface % sizes_[2], sizes_[2])),
                       anisotropy.value_or(node_position(surface / sizes_[2], sizes_[3])));
        for (int view = 0; view < view_count(); ++view) {
            const Float cosine =
                max(Float(square(node_position(view % sizes_[0], sizes_[0]))), 2 * least_cosine);
            const Float along_u = square(node_position(view / sizes_[0], sizes_[1]));
            integrate(
                facets,
                {complement(cosine) * along_u, complement(cosine) * complement(along_u), cosine},
                samples);
        }
    }
}

void GgxMoments::integrate(const Microfacets& facets, const Vec3& to_viewer, int samples) {
    Reflectances& weights = weights_.emplace_back();
    const Float hidden_from_viewer = facets.hidden_ratio(to_viewer);
    for (int first = 0; first < samples; first += lane_count) {
        const Vec3 normal = facets.sample_visible_normal(
            to_viewer, Sobol(0, UInt(lane_index() + first)).draw_2d(0));
        const Vec3 to_light = reflect(to_viewer, normal);
        const Float weight = facets.also_visible_from(to_light, hidden_from_viewer) / samples;
        const Float position = sqrt(saturate(dot(to_viewer, normal)));
        for_each_lane(is_above(to_light),
                      [&](int lane) { spread(weights, position[lane], weight[lane]); });
    }
}

std::vector<float> GgxMoments::albedos(const Reflectances& fresnel) const {
    std::vector<float> values;
    values.reserve(weights_.size());
    for (const Reflectances& weights : weights_) {
        values.push_back(std::min(
            std::transform_reduce(weights.begin(), weights.end(), fresnel.begin(), 0.F), 1.F));
    }
    return values;
}

std::vector<float> GgxMoments::means_over_views(std::span<const float> values) const {
    const std::vector<float> by_cosine = node_shares(sizes_[0], cosine_position);
    const std::vector<float> by_azimuth = node_shares(sizes_[1], azimuth_position);
    std::vector<float> means(values.size() / view_count());
    for (size_t node = 0; node < values.size(); ++node) {
        const size_t view = node % view_count();
        means[node / view_count()] +=
            values[node] * by_cosine[view % sizes_[0]] * by_azimuth[view / sizes_[0]];
    }
    return means;
}

float GgxMoments::mean_of(const Reflectances& fresnel) {
    static const std::vector<float> shares = node_shares(facet_nodes, cosine_position);
    return std::inner_product(shares.begin(), shares.end(), fresnel.begin(), 0.F);
}

}  // namespace scrim
