#include "bsdf/lobes/energy_tables.h"

#include "bsdf/lobes/fresnel.h"
#include "core/runtime/parallel.h"

namespace scrim {
namespace {

std::vector<float> one_minus(std::vector<float> values) {
    for (float& value : values) value = 1 - value;
    return values;
}

std::optional<float> channel_of(const std::optional<Rgbf>& color, int channel) {
    return color ? std::optional(std::array{color->r, color->g, color->b}[channel]) : std::nullopt;
}

// Reflectance is smoothest in the logarithm of the index, so the two Fresnel axes follow that. The
// root crowds nodes towards f0 = 0, where grazing reflection sets in steeply.
const float widest_log_index = 2 * std::atanh(std::sqrt(highest_f0));

Float f0_position(Float f0) {
    return safe_sqrt(log(index_from_edge_tint(f0, 0).eta) / widest_log_index);
}
float f0_at(float position) {
    return square(std::tanh(0.5F * square(position) * widest_log_index));
}

/// The index at an edge tint of 1 over that at 0, kept clear of 1 so that it can be divided by.
Float index_ratio(Float f0) {
    return min(index_from_edge_tint(f0, 1).eta / index_from_edge_tint(f0, 0).eta, 0.99F);
}

Float tint_position(Float f0, Float edge_tint) {
    const Float ratio = index_ratio(f0);
    return log(1 - edge_tint + edge_tint * ratio) / log(ratio);
}

float tint_at(float f0, float position) {
    const float ratio = index_ratio(f0)[0];
    return (1 - std::pow(ratio, position)) / (1 - ratio);
}

/// Fewer only where so many controls vary at once that a table would pass 64 MB.
int nodes_per_fresnel_axis(size_t surface_nodes, int axes) {
    return std::min(int(std::pow(16e6 / double(surface_nodes), 1.0 / std::max(axes, 1))), 48);
}

}  // namespace

MicrofacetMoments::Reflectances edge_tint_reflectances(float f0, float edge_tint) {
    const ComplexIndex index = index_from_edge_tint(f0, edge_tint);
    MicrofacetMoments::Reflectances values;
    for (int node = 0; node < MicrofacetMoments::facet_nodes; ++node) {
        values[node] =
            conductor_reflectance(MicrofacetMoments::facet_cosine(node), index.eta, index.k)[0];
    }
    return values;
}

MicrofacetMoments::Reflectances dielectric_reflectances(float eta) {
    MicrofacetMoments::Reflectances values;
    for (int node = 0; node < MicrofacetMoments::facet_nodes; ++node)
        values[node] = dielectric_reflectance(MicrofacetMoments::facet_cosine(node), eta)[0];
    return values;
}

EnergyTables::EnergyTables(const Controls& controls, TableCache& cache)
    : has_f0_axis_(!controls.f0), has_tint_axis_(!controls.edge_tint) {
    const auto moments = cache.get<MicrofacetMoments>(controls.family);
    grid_ = moments->grid();
    MicrofacetMoments::Reflectances mirror;
    mirror.fill(1);
    const std::vector<float> lost = one_minus(moments->albedos(mirror));
    lost_ = {grid_.sizes, lost};
    mean_lost_ = {{grid_.sizes[2], grid_.sizes[3]}, grid_.means_over_views(lost)};

    const auto inputs = [&](int channel) {
        return std::pair(channel_of(controls.f0, channel), channel_of(controls.edge_tint, channel));
    };
    for (int channel = 0; channel < 3; ++channel) {
        const auto [f0, edge_tint] = inputs(channel);
        channels_[channel] = channel > 0 && inputs(channel) == inputs(0)
                                 ? channels_[0]
                                 : make_channel(*moments, f0, edge_tint, controls);
    }
    is_grey_ = controls.f0 && controls.edge_tint && channels_[1] == channels_[0] &&
               channels_[2] == channels_[0];
}

std::shared_ptr<const EnergyTables::Channel> EnergyTables::make_channel(
    const MicrofacetMoments& moments, std::optional<float> f0, std::optional<float> edge_tint,
    const Controls& controls) const {
    const auto reflectances = [&](float node_f0, float node_tint) {
        return controls.ior ? dielectric_reflectances(*controls.ior)
                            : edge_tint_reflectances(node_f0, node_tint);
    };
    const std::span<const float> lost = lost_.values();
    const int axis_nodes = nodes_per_fresnel_axis(lost.size(), int(!f0) + int(!edge_tint));
    const int f0_nodes = f0 ? 1 : axis_nodes;
    const int tint_nodes = edge_tint ? 1 : axis_nodes;
    const std::span<const float> mean_lost = mean_lost_.values();
    std::vector<float> passed(lost.size() * f0_nodes * tint_nodes);
    std::vector<float> multiple_scattering_tints(mean_lost.size() * f0_nodes * tint_nodes);
    for_each_in_parallel(f0_nodes * tint_nodes, [&](int node) {
        const float node_f0 = f0.value_or(f0_at(node_position(node % f0_nodes, f0_nodes)));
        const float node_tint =
            edge_tint.value_or(tint_at(node_f0, node_position(node / f0_nodes, tint_nodes)));
        const float mean_fresnel = MicrofacetMoments::mean_of(reflectances(node_f0, node_tint));
        const MicrofacetMoments::Reflectances coupled =
            reflectances(node_f0, controls.diffuse_sees_edge_tint ? node_tint : 0);
        const float mean_coupled = MicrofacetMoments::mean_of(coupled);
        const std::vector<float> specular = moments.albedos(coupled);

        for (size_t surface = 0, index = 0; surface < mean_lost.size(); ++surface) {
            const float kept = 1 - mean_lost[surface];
            multiple_scattering_tints[node * mean_lost.size() + surface] =
                multiple_bounce_tint(mean_fresnel, kept);
            const float coupled_tint = multiple_bounce_tint(mean_coupled, kept);
            for (int view = 0; view < grid_.view_count(); ++view, ++index)
                passed[node * lost.size() + index] =
                    std::max(1 - specular[index] - coupled_tint * lost[index], 0.F);
        }
    });
    const auto [cosines, azimuths, roughnesses, anisotropies] = grid_.sizes;
    const std::array surfaces{roughnesses, anisotropies, f0_nodes, tint_nodes};
    std::vector<float> means = grid_.means_over_views(passed);
    return std::make_shared<Channel>(Channel{
        {{cosines, azimuths, roughnesses, anisotropies, f0_nodes, tint_nodes}, std::move(passed)},
        {surfaces, std::move(means)},
        {surfaces, std::move(multiple_scattering_tints)}});
}

EnergyTables::Passed EnergyTables::at(Float roughness, Float anisotropy, const Rgb& f0,
                                      const Rgb& edge_tint) const {
    return {{this, roughness, anisotropy},
            has_f0_axis_ ? per_channel(f0_position, f0) : Rgb(0),
            has_tint_axis_ ? per_channel(tint_position, f0, edge_tint) : Rgb(0)};
}

Float EnergyTables::Lost::operator()(const Vec3& direction) const {
    const Vec2 view = tables->grid_.position_of(direction);
    return tables->lost_({view.x, view.y, roughness, anisotropy});
}

Rgb EnergyTables::Passed::per_table(auto&& look_up) const {
    const auto& channels = surface.tables->channels_;
    const Float red = look_up(*channels[0], on_f0_axis.r, on_tint_axis.r);
    if (surface.tables->is_grey_) return Rgb(red);
    return {red, look_up(*channels[1], on_f0_axis.g, on_tint_axis.g),
            look_up(*channels[2], on_f0_axis.b, on_tint_axis.b)};
}

Rgb EnergyTables::Passed::operator()(const Vec3& direction) const {
    const Vec2 view = surface.tables->grid_.position_of(direction);
    return per_table([&](const Channel& channel, Float f0, Float tint) {
        return channel.passed({view.x, view.y, surface.roughness, surface.anisotropy, f0, tint});
    });
}

Rgb EnergyTables::Passed::mean() const {
    return per_table([&](const Channel& channel, Float f0, Float tint) {
        return channel.mean_passed({surface.roughness, surface.anisotropy, f0, tint});
    });
}

Rgb EnergyTables::Passed::multiple_scattering_tint() const {
    return per_table([&](const Channel& channel, Float f0, Float tint) {
        return channel.multiple_scattering_tint({surface.roughness, surface.anisotropy, f0, tint});
    });
}

}  // namespace scrim
