#include "bsdf/lobes/microfacet_moments.h"

#include <numeric>

#include "core/runtime/parallel.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

ViewGrid reflection_grid(const MicrofacetFamily& family) {
    if (family.is_isotropic()) return {{64, 1, family.roughness ? 1 : 48, 1}};
    return {{32, 16, family.roughness ? 1 : 24, family.anisotropy ? 1 : 12}};
}

}  // namespace

MicrofacetMoments::MicrofacetMoments(const MicrofacetFamily& family)
    : grid_(reflection_grid(family)) {
    const int nodes = grid_.view_count() * grid_.surface_count();
    weights_.resize(nodes);
    for_each_in_parallel(nodes, [&](int node) {
        weights_[node] =
            integrate(grid_.surface(family, node / grid_.view_count()),
                      grid_.view(node % grid_.view_count()), nodes <= 512 ? 4096 : 1024);
    });
}

MicrofacetMoments::Reflectances MicrofacetMoments::integrate(const Microfacets& facets,
                                                             const Vec3& to_viewer, int samples) {
    Reflectances weights{};
    const Float hidden_from_viewer = facets.hidden_ratio(to_viewer);
    for (int first = 0; first < samples; first += lane_count) {
        const Vec3 normal = facets.sample_visible_normal(
            to_viewer, Sobol(0, UInt(lane_index() + first)).draw_2d(0));
        const Vec3 to_light = reflect(to_viewer, normal);
        const Float weight = facets.also_visible_from(to_light, hidden_from_viewer) / samples;
        const Float position = sqrt(saturate(dot(to_viewer, normal)));
        for_each_lane(is_above(to_light),
                      [&](int lane) { spread_over_nodes(weights, position[lane], weight[lane]); });
    }
    return weights;
}

std::vector<float> MicrofacetMoments::albedos(const Reflectances& fresnel) const {
    std::vector<float> values;
    values.reserve(weights_.size());
    for (const Reflectances& weights : weights_) {
        values.push_back(std::min(
            std::transform_reduce(weights.begin(), weights.end(), fresnel.begin(), 0.F), 1.F));
    }
    return values;
}

float MicrofacetMoments::mean_of(const Reflectances& fresnel) {
    static const std::vector<float> shares = ViewGrid{{facet_nodes, 1, 1, 1}}.view_shares();
    return std::inner_product(shares.begin(), shares.end(), fresnel.begin(), 0.F);
}

}  // namespace scrim
