#include "bsdf/lobes/rough_coat.h"

#include "bsdf/lobes/fresnel.h"
#include "core/runtime/parallel.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

// Mitsuba's count. Its inner reflectance is a plain mean over these nodes, so ours must be too.
constexpr int cosine_nodes = 64;
constexpr int alpha_nodes = 16;
constexpr int eta_nodes = 33;
constexpr float widest_eta = 4;

struct Albedos {
    Float reflected = 0, transmitted = 0;
};

Albedos single_bounce_albedos(const Microfacets& microfacets, Float cosine, float eta,
                              int samples) {
    const Vec3 to_viewer(complement(cosine), 0, max(cosine, least_cosine));
    Albedos sum;
    for (int sample = 0; sample < samples; ++sample) {
        const Vec3 normal =
            microfacets.sample_visible_normal(to_viewer, Sobol(0, sample).draw_2d(0));
        const Refraction refraction = refraction_at(saturate(dot(to_viewer, normal)), eta);
        const Vec3 mirrored = reflect(to_viewer, normal);
        const Vec3 bent = refract(to_viewer, normal, eta, refraction.cosine);
        sum.reflected +=
            where(mirrored.z > 0, refraction.reflectance * microfacets.visible_from(mirrored));
        sum.transmitted +=
            where(bent.z < 0, (1 - refraction.reflectance) * microfacets.visible_from(bent));
    }
    return {sum.reflected / samples, sum.transmitted / samples};
}

}  // namespace

RoughCoatTables::RoughCoatTables(Microfacets::Shape shape, std::optional<float> alpha,
                                 std::optional<float> eta)
    : has_eta_axis_(!eta) {
    const int alphas = alpha ? 1 : alpha_nodes;
    const int etas = eta ? 1 : eta_nodes;
    const int samples = alphas * etas == 1 ? 2048 : 512;
    constexpr int batches = cosine_nodes / lane_count;
    std::vector<float> transmittance(size_t{cosine_nodes} * alphas * etas);
    std::vector<float> turned_back(transmittance.size());
    for_each_in_parallel(alphas * etas * batches, [&](int task) {
        const int node = task / batches;
        const float node_alpha = alpha.value_or(square(node_position(node % alphas, alphas)));
        const float node_eta =
            eta.value_or(std::pow(widest_eta, 2 * node_position(node / alphas, etas) - 1));
        const Microfacets microfacets(shape, node_alpha, node_alpha);
        const Float cosine = Float(lane_index() + task % batches * lane_count) / (cosine_nodes - 1);
        const Float entering =
            single_bounce_albedos(microfacets, cosine, node_eta, samples).transmitted;
        const Float staying =
            single_bounce_albedos(microfacets, cosine, 1 / node_eta, samples).reflected;
        for_each_lane(true, [&](int lane) {
            transmittance[task * lane_count + lane] = entering[lane];
            turned_back[task * lane_count + lane] = 2 * cosine[lane] * staying[lane] / cosine_nodes;
        });
    });
    std::vector<float> inner_reflectance(size_t(alphas) * etas);
    for (size_t index = 0; index < turned_back.size(); ++index)
        inner_reflectance[index / cosine_nodes] += turned_back[index];
    transmittance_ = {{cosine_nodes, alphas, etas}, std::move(transmittance)};
    inner_reflectance_ = {{alphas, etas}, std::move(inner_reflectance)};
}

RoughCoatTables::Coat RoughCoatTables::at(Float alpha, Float eta) const {
    return {this, sqrt(alpha), has_eta_axis_ ? 0.5F + log(eta) * (0.5F / std::log(widest_eta)) : 0};
}

}  // namespace scrim
