#include "bsdf/materials/al/coat_overlap.h"

#include <numeric>

#include "bsdf/materials/albedo_scaling.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

constexpr int overlap_views = 32;
constexpr ViewGrid overlap_grid{{overlap_views, 1, 1, 1}};

using ByCosine = std::array<float, overlap_views>;

/// A coat's nodes. The overlap is a few percent at most, so few will do.
struct CoatNodes {
    const AlCoat& coat;
    int roughnesses = coat.roughness().constant() ? 1 : 9;
    int iors = coat.has_varying_ior() ? 13 : 1;

    int count() const { return roughnesses * iors; }

    AlCoat::State at(int node, const SurfacePoint& point) const {
        return coat.white_at({point, point, false}, {node_position(node % roughnesses, roughnesses),
                                                     node_position(node / roughnesses, iors)});
    }

    std::vector<ByCosine> albedos() const {
        std::vector<ByCosine> all(count());
        for (int node = 0; node < count(); ++node) {
            const CoatCover cover = coat.cover(at(node, any_point({0, 0, 1})));
            for (int view = 0; view < overlap_views; ++view)
                all[node][view] = 1 - cover.local(overlap_grid.view(view))[0];
        }
        return all;
    }

    /// The albedo from one view, split by the cosine that the light comes in at.
    ByCosine reflected_from(int node, int view, LobeStack& lobes) const {
        constexpr int samples = 1024;
        const SurfacePoint point = any_point(overlap_grid.view(view));
        const AlCoat::State state = at(node, point);
        const CoatCover cover = coat.cover(state);
        lobes.clear();
        coat.add_lobes(coat.reflector(state, cover), point, cover.local(point.to_viewer), lobes);
        ByCosine parts{};
        for (int first = 0; first < samples; first += lane_count) {
            const BsdfSample bounce = lobes.sample(lattice_point(lane_index() + first, samples));
            const Float weight = max_channel(bounce.weight) / samples;
            const Float position = sqrt(saturate(bounce.to_light.z));
            for_each_lane(weight > 0, [&](int lane) {
                spread_over_nodes(parts, position[lane], weight[lane]);
            });
        }
        return parts;
    }
};

float mean_over_views(const ByCosine& values) {
    static const std::vector<float> shares = overlap_grid.view_shares();
    return std::inner_product(shares.begin(), shares.end(), values.begin(), 0.F);
}

}  // namespace

CoatOverlap::CoatOverlap(const AlCoat& upper, const AlCoat& lower) {
    const CoatNodes uppers{upper}, lowers{lower};
    const std::vector<ByCosine> upper_albedos = uppers.albedos(), lower_albedos = lowers.albedos();
    std::vector<float> by_view, means;
    LobeStack lobes;
    for (int node = 0; node < lowers.count(); ++node) {
        std::array<ByCosine, overlap_views> reflected;
        for (int view = 0; view < overlap_views; ++view)
            reflected[view] = lowers.reflected_from(node, view, lobes);
        for (const ByCosine& above : upper_albedos) {
            ByCosine with_product;
            for (int view = 0; view < overlap_views; ++view) {
                float taken = 0;
                for (int light = 0; light < overlap_views; ++light)
                    taken += reflected[view][light] * std::max(above[light] - above[view], 0.F);
                by_view.push_back(taken);
                with_product[view] = taken + above[view] * lower_albedos[node][view];
            }
            // The mean of a product is more than that of the means, by their covariance.
            means.push_back(mean_over_views(with_product) -
                            mean_over_views(above) * mean_over_views(lower_albedos[node]));
        }
    }
    by_view_ = {{overlap_views, uppers.roughnesses, uppers.iors, lowers.roughnesses, lowers.iors},
                std::move(by_view)};
    mean_ = {{uppers.roughnesses, uppers.iors, lowers.roughnesses, lowers.iors}, std::move(means)};
}

Float CoatOverlap::operator()(const CoatCover& upper, const CoatCover& lower, Float cosine) const {
    return upper.strength * lower.strength *
           by_view_({sqrt(abs(cosine)), upper.passed.surface.roughness, upper.passed.on_f0_axis.r,
                     lower.passed.surface.roughness, lower.passed.on_f0_axis.r});
}

Float CoatOverlap::mean(const CoatCover& upper, const CoatCover& lower) const {
    return upper.strength * lower.strength *
           mean_({upper.passed.surface.roughness, upper.passed.on_f0_axis.r,
                  lower.passed.surface.roughness, lower.passed.on_f0_axis.r});
}

}  // namespace scrim
