#include "bsdf/lobes/glass_tables.h"

#include "bsdf/lobes/energy_tables.h"
#include "bsdf/lobes/fresnel.h"
#include "core/runtime/parallel.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

/// The critical angle lies far from the horizon, so cosines need more nodes than reflection does.
ViewGrid glass_grid(const MicrofacetFamily& family, bool has_eta_axis) {
    if (family.is_isotropic()) return {{has_eta_axis ? 64 : 128, 1, family.roughness ? 1 : 32, 1}};
    return {{48, 12, family.roughness ? 1 : 12, family.anisotropy ? 1 : 6}};
}

float mean_over_lanes(Float values) {
    float sum = 0;
    for_each_lane(true, [&](int lane) { sum += values[lane]; });
    return sum / lane_count;
}

/// The microfacets that one view sees. Every index can use the same ones.
class VisibleMicrofacets {
public:
    struct Albedos {
        float with_fresnel, without_fresnel, reflected;
    };

    VisibleMicrofacets(const Microfacets& microfacets, const Vec3& to_viewer, int samples)
        : microfacets_(microfacets),
          to_viewer_(to_viewer),
          hidden_(microfacets.hidden_ratio(to_viewer)) {
        for (int first = 0; first < samples; first += lane_count) {
            const Vec3 normal = microfacets.sample_visible_normal(
                to_viewer, Sobol(0, UInt(lane_index() + first)).draw_2d(0));
            seen_.push_back({normal, escaping(reflect(to_viewer, normal))});
        }
    }

    Albedos albedos(float eta) const {
        Float without_fresnel = 0;
        Float reflected = 0;
        Float held_back = 0;
        for (const auto& [normal, mirrored] : seen_) {
            const Refraction refraction = refraction_at(saturate(dot(to_viewer_, normal)), eta);
            const Float refracted = escaping(-refract(to_viewer_, normal, eta, refraction.cosine));
            const Mask can_cross = refraction.cosine > 0;
            without_fresnel += select(can_cross, refracted, mirrored);
            reflected += where(can_cross, refraction.reflectance * mirrored);
            held_back += where(can_cross, refraction.reflectance * refracted);
        }
        const auto mean = [&](Float sum) { return mean_over_lanes(sum) / float(seen_.size()); };
        return {mean(without_fresnel + reflected - held_back), mean(without_fresnel),
                mean(reflected)};
    }

private:
    struct Facet {
        Vec3 normal;
        Float mirrored;
    };

    Float escaping(const Vec3& direction) const {
        return where(is_above(direction), microfacets_.also_visible_from(direction, hidden_));
    }

    Microfacets microfacets_;
    Vec3 to_viewer_;
    Float hidden_;
    std::vector<Facet> seen_;
};

/// Skips an end that no lane needs.
Float by_strength(Float strength, auto&& at_zero, auto&& at_one) {
    if (all(strength == 1)) return at_one();
    return select(strength == 1, at_one(), mix(at_zero(), at_one(), strength));
}

}  // namespace

GlassTables::GlassTables(const MicrofacetFamily& family, std::optional<float> eta)
    : constant_eta_(eta), grid_(glass_grid(family, !eta)), eta_nodes_(eta ? 2 : 48) {
    const int nodes = grid_.view_count() * grid_.surface_count();
    const int samples = nodes * eta_nodes_ <= 4096      ? 4096
                        : nodes * eta_nodes_ <= 100'000 ? 1024
                                                        : 256;
    std::vector<float> lost(size_t(nodes) * eta_nodes_);
    std::vector<float> lost_without(lost.size());
    std::vector<float> reflected(lost.size());
    for_each_in_parallel(nodes, [&](int node) {
        const VisibleMicrofacets seen(grid_.surface(family, node / grid_.view_count()),
                                      grid_.view(node % grid_.view_count()), samples);
        for (int index = 0; index < eta_nodes_; ++index) {
            const VisibleMicrofacets::Albedos albedos = seen.albedos(eta_at(index));
            lost[index * nodes + node] = std::max(1 - albedos.with_fresnel, 0.F);
            lost_without[index * nodes + node] = std::max(1 - albedos.without_fresnel, 0.F);
            reflected[index * nodes + node] = albedos.reflected;
        }
    });

    const auto [cosines, azimuths, roughnesses, anisotropies] = grid_.sizes;
    const std::array surfaces{roughnesses, anisotropies, eta_nodes_};
    const std::array views{cosines, azimuths, roughnesses, anisotropies, eta_nodes_};
    mean_lost_ = {surfaces, grid_.means_over_views(lost)};
    mean_lost_without_fresnel_ = {surfaces, grid_.means_over_views(lost_without)};
    lost_ = {views, std::move(lost)};
    lost_without_fresnel_ = {views, std::move(lost_without)};
    reflected_ = {views, std::move(reflected)};

    std::vector<float> mean_fresnel(eta_nodes_);
    for (int index = 0; index < eta_nodes_; ++index)
        mean_fresnel[index] = MicrofacetMoments::mean_of(
            dielectric_reflectances(std::max(eta_at(index), 1 / eta_at(index))));
    mean_fresnel_ = {{eta_nodes_}, std::move(mean_fresnel)};
}

// The axis is the signed root of the logarithm, which crowds nodes towards an index of 1. Turning
// it over gives the other side.
float GlassTables::eta_at(int node) const {
    const float signed_root = 2 * node_position(node, eta_nodes_) - 1;
    const float widest = constant_eta_ ? std::max(*constant_eta_, 1 / *constant_eta_) : widest_eta;
    return std::pow(widest, signed_root * std::abs(signed_root));
}

GlassTables::Side GlassTables::side(Float roughness, Float anisotropy, Float eta,
                                    Float strength) const {
    const Float root = constant_eta_ ? 1 : sqrt(abs(log(eta)) / std::log(widest_eta));
    return {this, roughness, anisotropy, 0.5F + 0.5F * sign(eta - 1) * root, strength};
}

Float GlassTables::Side::look_up(const Table<5>& table, const Vec3& direction) const {
    const Vec2 view = tables->grid_.position_of(direction);
    return table({view.x, view.y, roughness, anisotropy, on_eta_axis});
}

Float GlassTables::Side::lost(const Vec3& direction) const {
    return by_strength(
        strength, [&] { return look_up(tables->lost_without_fresnel_, direction); },
        [&] { return look_up(tables->lost_, direction); });
}

Float GlassTables::Side::mean_lost() const {
    const Table<3>::Position at{roughness, anisotropy, on_eta_axis};
    return by_strength(
        strength, [&] { return tables->mean_lost_without_fresnel_(at); },
        [&] { return tables->mean_lost_(at); });
}

Float GlassTables::Side::reflected(const Vec3& direction) const {
    return strength * look_up(tables->reflected_, direction);
}

Float GlassTables::Side::crossing_fraction(Float eta) const {
    const Float mean_transmittance =
        (1 - strength * tables->mean_fresnel_({on_eta_axis})) * min(square(eta), 1);
    const Float lost_beyond = opposite().mean_lost();
    return mean_transmittance * lost_beyond * normaliser(mean_lost() + lost_beyond);
}

}  // namespace scrim
