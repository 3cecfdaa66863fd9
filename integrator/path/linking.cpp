// The steps of the loop for scenes in which some rays see other shapes and lights than the rest.
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"
#include "integrator/path/wavefront.h"

namespace scrim {

/// Sends on what the shape does not stop of each ray. Returns the lanes of which some is left here.
Mask Wavefront::part_rays(const Path& path, const Interaction& site, Mask active) {
    const RayStates::Parts parts =
        rays_->part_at((*rays_)[path.id], site.hit.shape, scene_.light_of(site.hit.shape));
    const Mask stays = active & parts.stopped.is_alive(),
               passes = active & parts.passing.is_alive();
    if (none(passes)) return stays;
    add_emission_of(site.hit, site.surface, path, passes & parts.finds_light);

    Path beyond = path;
    beyond.id = columns_.fork(path.id, passes & stays);
    rays_->set(path.id, parts.stopped, passes & stays);
    rays_->set(beyond.id, parts.passing, passes);
    continue_unseen(beyond, site, parts.is_crossed, passes);
    return stays;
}

/// The parts of a ray that see different fogs cannot fly together. Returns the medium stack of the
/// part that stays, and queues the rest.
Int Wavefront::part_by_fogs(const Path& path, Mask active) {
    const RayStates::State state = (*rays_)[where(active, path.id)];
    const Int alike = medium_stacks_.seeing_alike(path.medium_stack, state.leading_set(), active);
    const RayStates::State rest = state.within(alike ^ ~0);
    Path other = path;
    other.id = columns_.fork(path.id, active & rest.is_alive());
    other.random = path.random.reseeded(-5);
    rays_->set(other.id, rest, active & rest.is_alive());
    retrace(other, active & rest.is_alive());
    rays_->set(path.id, state.within(alike), active);
    return medium_stacks_.seen_by(path.medium_stack, state.leading_set(), active);
}

/// A ray must be of one kind, so it goes to one label by that label's share of the bounce's value.
/// Returns each lane's label. The `gains` then keep only that one, so that the AOVs agree.
Int Wavefront::choose_label(const ScatteringVertex& vertex, BsdfSample& bounce,
                            std::optional<LobeStack::Gains>& gains) const {
    const LobeStack& lobes = vertex.lobes;
    const Mask is_shared = bounce.pdf > 0;
    if (!scene_.visibility().tells_lobes_apart() || lobes.has_one_label() || none(is_shared))
        return bounce.label;
    const Float u = vertex.path.random.reseeded(-3).draw_2d(vertex.path.depth).x;
    Int chosen = bounce.label;
    Rgb factor(1);
    Float below = 0;
    lobes.fractions_towards(bounce.to_light).for_each([&](int label, const Rgb& fraction) {
        const Float total = mean(bounce.weight), share = mean(fraction * bounce.weight) / total;
        const Mask takes = is_shared & (total > 0) & (share > 0) & (u >= below);
        chosen = select(takes, label, chosen);
        factor = select(takes, fraction / share, factor);
        below += share;
    });
    bounce.weight *= factor;
    ByLabel<Float> only;
    for (int label = 0; label < lobe_label_count; ++label)
        only[label] = where(chosen == label, Float(1));
    gains.emplace(lobes, only);
    return chosen;
}

/// Lights that are not linked to the source get none of its samples.
void Wavefront::keep_linked(LightSet::ClusterProbabilities& clusters, Int source) const {
    const Int lit = scene_.visibility().lit_clusters(source);
    const int count = scene_.lights().tree().cluster_count();
    if (all(lit == (1 << count) - 1)) return;
    Float total = 0;
    for (int cluster = 0; cluster < count; ++cluster)
        total += clusters[cluster] = where((lit & (1 << cluster)) != 0, clusters[cluster]);
    for (Float& probability : clusters) probability *= where(total > 0, 1 / total);
}

/// Shows the camera a matte, in the part of the surface that is there. Returns the lanes that are
/// not on one.
Mask Wavefront::shade_mattes(const Material& material, const Path& path, const Interaction& site,
                             Mask active) {
    const Mask is_matte =
        active & scene_.visibility().is_matte(site.hit.shape) & sees_background(path);
    if (none(is_matte)) return active;
    Path beyond = path;
    Rgb passing(0);
    if (is_see_through(material.traits())) {
        lobes_.clear();
        material.add_lobes(SurfacePoint::seen_from(-path.ray.direction, site.surface), lobes_);
        passing = lobes_.transparency(path.ray.direction);
        beyond.throughput *= passing;
        continue_straight(beyond, site, false, is_matte & ~is_black(beyond.throughput));
    }
    const auto [color, alpha] = scene_.visibility().matte_of(site.hit.shape);
    const Rgb covered = path.throughput * square(path.eta) * (1 - passing);
    film_.add_transparency(path.id, mean(covered) * (1 - alpha), is_matte);
    if (const Mask is_colored = is_matte & ~is_black(color); any(is_colored))
        film_.add({path, covered * color, scene_.lights().size()}, is_colored);
    return active & ~is_matte;
}

}  // namespace scrim
