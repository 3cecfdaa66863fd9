// Where the rays of the pool end, and how each is to be shaded.
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"
#include "integrator/path/wavefront.h"

namespace scrim {

void Wavefront::intersect_batch(int first, Mask active) {
    const auto bundle = first >= first_camera_path_ ? Accelerator::Bundle::coherent
                                                    : Accelerator::Bundle::scattered;
    TracedPath traced;  // An initialiser that left out the hit would clear the whole record first.
    auto& [path, hit] = traced;
    path = paths_.load(first);
    const Int stack =
        scene_.media().has_hidden_fogs() ? part_by_fogs(path, active) : path.medium_stack;
    const Int worlds = worlds_of(path, active), ray_mask = ray_mask_of(path, worlds, active);
    MediumCrossing crossing;
    const auto& [is_in_medium, clear_way] = crossing;
    if (medium_stacks_.has_media()) {
        crossing = trace_through_media(path, hit, active, bundle, ray_mask, stack);
    } else {
        hit = scene_.intersect(path.ray, active, bundle, ray_mask, view_of(path));
    }
    traced_.store(first, traced);
    if (DeepRecorder* deep = film_.deep())
        deep->add_ray(paths_.load(first), path.throughput, hit, is_in_medium, active);
    Int keys = select(is_in_medium, medium_key(), keys_for(path, hit));
    end_unless(keys != MaterialSort::left_out, PathEnd::max_depth, path, active);
    // The handler gets the path as it set out, before any medium dimmed it.
    if (hooks_.hits != nullptr) {
        active &= hooks_.hits->after_trace(paths_.load(first), worlds, hit, active);
        keys = select(active, keys, MaterialSort::left_out);
    }
    if (scene_.media().has_emission() && any(active))
        add_medium_emission(repeat_first(active, paths_.load(first)), where(active, stack),
                            clear_way, active);
    sort_.set_keys(first, keys);
}

/// Hits at the depth limit are left out, unless they can still give light.
Int Wavefront::keys_for(const Path& path, const Hit& hit) const {
    const Mask is_hit = hit.shape >= 0;
    if (none(is_hit)) return miss_key();
    const Int shape = max(hit.shape, 0);
    const Mask matters =
        may_scatter(path, settings_) |
        (medium_stacks_.has_priorities() || is_free_to_pass(scene_.traits(), settings_) ||
         hooks_.hits != nullptr || rays_) |
        (scene_.light_of(shape) >= 0);
    return select(is_hit, select(matters, scene_.material_of(shape), MaterialSort::left_out),
                  miss_key());
}

}  // namespace scrim
