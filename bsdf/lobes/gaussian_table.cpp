#include "bsdf/lobes/gaussian_table.h"

#include <numeric>

#include "bsdf/lobes/gaussian.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

struct Directions {
    int heights, azimuths;

    int count() const { return heights * azimuths; }
};

/// What each node of the interpolated normaliser counts for in the albedo from this view.
std::vector<float> albedo_by_node(const GaussianMicrofacets& microfacets, const Vec3& view,
                                  Directions nodes, int samples) {
    std::vector<float> fractions(nodes.count() + nodes.heights);
    for (int first = 0; first < samples; first += lane_count) {
        const auto [to_light, is_valid] =
            microfacets.sample(view, lattice_point(lane_index() + first, samples));
        const auto [raw, pdf] =
            microfacets.evaluate(view, to_light, normalize_or(view + to_light, {0, 0, 1}));
        const Float weight = raw * to_light.z / (pdf * samples);
        const Vec2 position = microfacets.position_of(to_light);
        const Float x = clamp(position.x, 0, almost_one) * (nodes.heights - 1);
        const Float y = clamp(position.y, 0, almost_one) * (nodes.azimuths - 1);
        const Int node = Int(x) + Int(y) * nodes.heights;
        const Float upper = weight * fract(y);
        const std::array<Float, 4> parts{(weight - upper) * (1 - fract(x)),
                                         (weight - upper) * fract(x), upper * (1 - fract(x)),
                                         upper * fract(x)};
        for_each_lane(is_valid & (pdf > 0), [&](int lane) {
            for (int corner = 0; corner < 4; ++corner)
                fractions[node[lane] + corner % 2 + corner / 2 * nodes.heights] +=
                    parts[corner][lane];
        });
    }
    fractions.resize(nodes.count());
    return fractions;
}

/// Finds n with n(v) times the integral of G(v, l) n(l) equal to 1, by Sinkhorn's iteration.
std::vector<float> normalisers_of(const GaussianMicrofacets& microfacets, Directions nodes,
                                  int samples) {
    std::vector<std::vector<float>> albedos;
    for (int node = 0; node < nodes.count(); ++node) {
        const Vec3 view =
            microfacets.direction_at({node_position(node % nodes.heights, nodes.heights),
                                      node_position(node / nodes.heights, nodes.azimuths)});
        // Wide lobes have a long tail at grazing angles.
        const bool is_noisy = view.z[0] < 0.15F && microfacets.is_wide();
        albedos.push_back(
            albedo_by_node(microfacets, view, nodes, is_noisy ? 8 * samples : samples));
    }
    std::vector<float> normalisers(nodes.count(), 1);
    for (int round = 0; round < 16; ++round) {
        const std::vector<float> before = normalisers;
        for (int node = 0; node < nodes.count(); ++node)
            normalisers[node] =
                std::sqrt(before[node] / std::inner_product(before.begin(), before.end(),
                                                            albedos[node].begin(), 0.F));
    }
    return normalisers;
}

std::vector<float> tabulate(Directions nodes, int cones, int anisotropies, int samples) {
    std::vector<float> values;
    for (int index = 0; index < cones * anisotropies; ++index) {
        const GaussianMicrofacets microfacets = GaussianMicrofacets::at(
            {node_position(index % cones, cones), node_position(index / cones, anisotropies)});
        const std::vector<float> some = normalisers_of(microfacets, nodes, samples);
        values.insert(values.end(), some.begin(), some.end());
    }
    return values;
}

}  // namespace

const Table<2>& round_gaussian_normalisers() {
    static const Table<2> table({24, 32}, tabulate({24, 1}, 32, 1, 2048));
    return table;
}

const Table<4>& stretched_gaussian_normalisers() {
    static const Table<4> table({20, 7, 32, 6}, tabulate({20, 7}, 32, 6, 512));
    return table;
}

}  // namespace scrim
