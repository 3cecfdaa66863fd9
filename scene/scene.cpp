#include "scene/scene.h"

#include <utility>

namespace scrim {

Scene::Scene(const SceneContents& contents, GeometryCache& cache, Diagnostics& diagnostics)
    : bindings_(bind_shapes(contents, diagnostics)),
      traced_(cache.get(std::exchange(bindings_.layout, {}))),
      contacts_(*traced_, bindings_.shape_contacts),
      lights_(with_patches(bindings_.lights), accelerator().radius()) {
    bindings_.visibility.find_lit_clusters(lights_);
}

Mask Scene::is_culled(const Hit& hit, const Vec3& direction, Mask active) const {
    if (!culls_backs() || none(active &= hit.shape >= 0)) return false;
    if (none(active &= gather(bindings_.shape_culls_backs, where(active, hit.shape)) != 0))
        return false;
    return active & (dot(geometry().surface_at(repeat_first(active, hit)).normal, direction) > 0);
}

/// Stepping on from a back would miss a front in the same place, so all hits are gone through.
void Scene::pass_culled(Hit& hit, const Ray& ray, Float view, Int ray_mask, Mask active) const {
    const Vec3 direction = ray.direction * view;
    if (none(active = is_culled(hit, direction, active & (view != 0)))) return;
    hit.shape = select(active, -1, hit.shape);
    hit.distance = select(active, ray.t_max, hit.distance);
    accelerator().is_occluded(ray, active, ray_mask, [&](const Hit& met, Mask lanes) -> Mask {
        lanes &= met.distance < hit.distance;
        hit = select(lanes & ~is_culled(met, direction, lanes), met, hit);
        return false;
    });
    if (contacts_.empty()) return;
    const Hit foremost = contacts_.foremost(hit, ray.direction, ray_mask, active);
    hit = select(active & ~is_culled(foremost, direction, active), foremost, hit);
}

bool Scene::hides_caustics() const {
    const Visibility& own = visibility();
    if (media().has_hidden_fogs()) return true;
    for (int shape = 0; shape < int(geometry().shapes.size()) && !own.is_plain(); ++shape) {
        const bool is_glass = materials()[material_of(shape)[0]]->traits().refracts();
        const Mask is_seen = (own.sets_of(shape) & own.common_sets().camera) != 0;
        if (any((own.is_beyond_light_paths(shape) & is_seen) |
                (own.ends_light_paths(shape) & is_glass)))
            return true;
    }
    return false;
}

const Primvar* Scene::find_primvar(int shape, const std::string& name) const {
    const auto own = bindings_.shape_primvars.find(shape);
    if (own == bindings_.shape_primvars.end()) return nullptr;
    const auto found = own->second->find(name);
    return found != own->second->end() ? &found->second : nullptr;
}

Vec3 Scene::in_next_frame(const Hit& hit, Vec3 point) const {
    const auto move = [&](const std::unordered_map<int, Transform>& steps, Int numbers) {
        for_each_distinct(numbers, !steps.empty(), [&](int number, Mask lanes) {
            if (const auto step = steps.find(number); step != steps.end())
                point = select(lanes, step->second.lanes().point(point), point);
        });
    };
    if (!bindings_.shape_steps.empty()) {
        const auto [to_world, to_local] = geometry().placement_of(hit);
        point = to_local.point(point);
        move(bindings_.shape_steps, hit.shape);
        point = to_world.point(point);
    }
    move(bindings_.instance_steps, hit.instance);
    return point;
}

Rgb Scene::id_of(int id, Int shape, Rgb from_material) const {
    for_each_distinct(shape, !bindings_.shape_ids.empty(), [&](int index, Mask lanes) {
        const auto found = bindings_.shape_ids.find(index);
        if (found != bindings_.shape_ids.end() && found->second.contains(id))
            from_material = select(lanes, Rgb(found->second.at(id)), from_material);
    });
    return from_material;
}

}  // namespace scrim
