#include "bsdf/lobes/view_grid.h"

namespace scrim {
namespace {

/// What each node counts for in the mean of an interpolant at `position(u)`, for uniform u.
std::vector<float> node_weights(int nodes, float (*position)(float)) {
    if (nodes == 1) return {1};
    constexpr int steps = 8192;
    std::vector<float> fractions(nodes);
    for (int step = 0; step < steps; ++step)
        spread_over_nodes(fractions, position((float(step) + 0.5F) / steps), 1.F / steps);
    return fractions;
}

}  // namespace

void spread_over_nodes(std::span<float> nodes, float position, float weight) {
    const float scaled = position * float(nodes.size() - 1);
    const size_t below = std::min(size_t(scaled), nodes.size() - 2);
    nodes[below] += weight * (float(below + 1) - scaled);
    nodes[below + 1] += weight * (scaled - float(below));
}

Vec3 ViewGrid::view(int index) const {
    const Float cosine =
        max(Float(square(node_position(index % sizes[0], sizes[0]))), 2 * least_cosine);
    const Float along_u = square(node_position(index / sizes[0], sizes[1]));
    return {complement(cosine) * along_u, complement(cosine) * complement(along_u), cosine};
}

Microfacets ViewGrid::surface(const MicrofacetFamily& family, int index) const {
    return family.microfacets(
        family.roughness.value_or(node_position(index % sizes[2], sizes[2])),
        family.anisotropy.value_or(node_position(index / sizes[2], sizes[3])));
}

std::vector<float> ViewGrid::means_over_views(std::span<const float> values) const {
    const std::vector<float> shares = view_shares();
    std::vector<float> means(values.size() / view_count());
    for (size_t node = 0; node < values.size(); ++node)
        means[node / view_count()] += values[node] * shares[node % view_count()];
    return means;
}

std::vector<float> ViewGrid::view_shares() const {
    const std::vector<float> by_cosine =
        node_weights(sizes[0], [](float u) { return std::sqrt(std::sqrt(u)); });
    const std::vector<float> by_azimuth =
        node_weights(sizes[1], [](float u) { return std::sqrt(std::cos(0.5F * pi * u)); });
    std::vector<float> shares(view_count());
    for (int view = 0; view < view_count(); ++view)
        shares[view] = by_cosine[view % sizes[0]] * by_azimuth[view / sizes[0]];
    return shares;
}

}  // namespace scrim
