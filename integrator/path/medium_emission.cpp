// The light that rays gather in media that glow.
#include "scene/media/medium_emission.h"

#include "integrator/path/wavefront.h"
#include "scene/media/medium_light.h"

namespace scrim {
namespace {

struct GatheredGlow {
    Rgb total{0};

    // One step, drawn by its light, stands for all where they must be weighed by their place.
    Rgb picked{0};
    Float distance = 0;
};

/// It is apart from the path's own flight, and goes on to the next surface wherever that scatters.
GatheredGlow gather_glow(const Medium& medium, const Path& path, const Ray& at_rest,
                         const auto& transmittance_of, int light, Mask active) {
    const Vec2 u = path.random.reseeded(-6 - light).draw_2d(path.depth);
    UInt seed = hash(std::bit_cast<UInt>(u.y));
    MediumEmission::March march(*medium.emission, at_rest, u.x,
                                select(path.scatterings == 0, 1.F, 0.25F));
    GatheredGlow glow;
    Rgb left(1);
    for (Float gone = 0; any(active);) {
        const auto [distance, length] = march.next(active);
        if (none(active)) break;
        left *= transmittance_of(gone, distance, active);
        gone = distance;
        const Rgb added = where(
            active,
            left * medium.emission->at(at_rest.origin + at_rest.direction * distance) * length);
        glow.total += added;
        const Mask is_picked = next_uniform(seed) * mean(glow.total) < mean(added);
        glow.picked = select(is_picked, added, glow.picked);
        glow.distance = select(is_picked, distance, glow.distance);

        const Float survival = min(50 * max_channel(left), 1);
        active &= next_uniform(seed) < survival;
        left *= 1 / survival;
    }
    glow.picked *= where(mean(glow.picked) > 0, mean(glow.total) / mean(glow.picked));
    return glow;
}

}  // namespace

/// `path` is as it set out. `seen_stack` holds the media that dim it.
void Wavefront::add_medium_emission(const Path& path, Int seen_stack, Float clear_way,
                                    Mask active) {
    const Ray& ray = path.ray;
    const auto transmittance_of = [&](Float from, Float to, Mask lanes) {
        return medium_stacks_.transmittance_in(
            seen_stack, {ray.origin + ray.direction * from, ray.direction, to - from, ray.time},
            lanes);
    };
    medium_stacks_.for_each_glowing(
        path.medium_stack, active, [&](const Medium& medium, int index, Mask lanes) {
            const auto& light = static_cast<const MediumLight&>(*scene_.lights().all()[index]);
            lanes &= (path.scatterings > 0) | light.controls().is_visible;
            const Ray at_rest =
                medium.heterogeneous->at_rest({ray.origin, ray.direction, clear_way, ray.time});
            const auto [total, picked, distance] =
                gather_glow(medium, path, at_rest, transmittance_of, index, lanes);
            if (none(lanes &= ~is_black(total))) return;

            const LightValue value{select(path.bounce_pdf > 0, picked, total),
                                   light.pdf(at_rest.origin + at_rest.direction * distance,
                                             path.skipped + distance, ray.time)};
            DeepRecorder* deep = film_.deep();
            const Float place = deep != nullptr ? deep->move_into_medium(path, distance, lanes) : 0;
            add_emission(path, index, -1, value, path.skipped + distance, lanes);
            if (deep != nullptr) deep->move_back(path, place, lanes);
        });
}

}  // namespace scrim
