#include "scene/scene.h"

#include <utility>

#include "scene/accel/chord_choice.h"

namespace scrim {

namespace {

bool has_proxies(const SceneContents& contents) {
    const auto is_proxy = [](const ShapePtr& shape) { return shape->material->traits().is_proxy; };
    return std::ranges::any_of(contents.shapes, is_proxy) ||
           std::ranges::any_of(contents.instances, [&](const auto& instance) {
               return std::ranges::any_of(instance->group->shapes, is_proxy);
           });
}

}  // namespace

Scene::Scene(const SceneContents& contents, GeometryCache& cache)
    : bindings_(contents),
      traced_(cache.get(std::exchange(bindings_.layout, {}))),
      contacts_(*traced_, bindings_.shape_contacts),
      lights_(with_patches(bindings_.lights), accelerator().radius()) {}

Scene::Bindings::Bindings(const SceneContents& contents)
    : is_prelit(contents.has_plate || has_proxies(contents)),
      layout{.is_watertight = contents.is_watertight},
      media(contents.follows_medium_tags),
      camera_medium(media.number_of(contents.camera_medium)) {
    for (const LightPtr& light : contents.lights) add_light(light, contents.name_of(light.get()));
    std::vector<ShapePtr> still, moving;
    std::ranges::partition_copy(contents.shapes, std::back_inserter(moving),
                                std::back_inserter(still),
                                [](const ShapePtr& shape) { return shape->motion.moves(); });
    add_group(still, std::nullopt, false, contents);
    names.objects = names.shapes;

    for (const ShapePtr& shape : moving) {
        if (!keeps(shape->role)) continue;
        add_group({shape}, std::nullopt, false, contents);
        layout.instances.push_back({int(layout.groups.size()) - 1, shape->motion});
        names.objects.push_back(contents.name_of(shape.get()));
    }

    std::map<std::pair<const ShapeGroup*, int>, int> group_numbers;
    for (const auto& instance : contents.instances) {
        if (!keeps(instance->role.value_or(Role::real))) continue;
        const auto [entry, is_new] = group_numbers.emplace(
            std::pair(instance->group.get(), int(instance->role.value_or(Role{}))),
            layout.groups.size());
        if (is_new) add_group(instance->group->shapes, instance->role, true, contents);
        layout.instances.push_back({entry->second, instance->motion});
        names.objects.push_back(contents.name_of(instance.get()));
    }
    for (const MaterialPtr& material : materials)
        names.materials.push_back(contents.name_of(material.get()));
    choose_chords(layout, contents.camera, contents.frame);
}

void Scene::Bindings::add_group(const std::vector<ShapePtr>& shapes, std::optional<Role> role,
                                bool is_shared, const SceneContents& contents) {
    auto& group = layout.groups.emplace_back();
    for (const ShapePtr& shape : shapes) {
        const Role shape_role = role.value_or(shape->role);
        if (!keeps(shape_role)) continue;
        const bool is_opaque =
            shape->material->traits().see_through == MaterialTraits::SeeThrough::never;
        group.push_back(
            {shape->geometry,
             int(shape_role) |
                 (is_opaque && shape_role != Role::synthetic ? hides_from_projectors : 0)});
        names.shapes.push_back(contents.name_of(shape.get()));

        const auto [entry, is_new] =
            material_numbers.emplace(shape->material.get(), materials.size());
        if (is_new) materials.push_back(shape->material);
        if (!shape->ids.empty()) shape_ids[int(shape_materials.size())] = shape->ids;
        if (shape->primvars) shape_primvars[int(shape_materials.size())] = shape->primvars;
        shape_materials.push_back(entry->second);
        shape_lights.push_back(add_light(
            shape->light && is_shared ? shape->light->unsampled(shape_role) : shape->light,
            names.shapes.back()));
        const MaterialTraits& own = shape->material->traits();
        shape_contacts.emplace_back(own, media.add_shape(*shape), shape->light != nullptr);
        shape_is_reversible.push_back(int(!own.overrides_paths && !own.is_hair &&
                                          !shape->reads_path && !shape->geometry->is_curves()));
        has_leaky_glass |= own.radiance_ior != own.ior;
        traits = either_of(traits, own);
    }
}

int Scene::Bindings::add_light(const LightPtr& light, const std::string& name) {
    if (!light || !keeps(light->role())) return -1;
    lights.push_back(light);
    names.lights.push_back(name);
    return int(lights.size()) - 1;
}

const Primvar* Scene::find_primvar(int shape, const std::string& name) const {
    const auto own = bindings_.shape_primvars.find(shape);
    if (own == bindings_.shape_primvars.end()) return nullptr;
    const auto found = own->second->find(name);
    return found != own->second->end() ? &found->second : nullptr;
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
