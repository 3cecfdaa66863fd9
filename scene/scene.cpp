#include "scene/scene.h"

#include <utility>

#include "scene/accel/chord_choice.h"
#include "scene/visibility/visibility_builder.h"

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

Scene::Scene(const SceneContents& contents, GeometryCache& cache, Diagnostics& diagnostics)
    : bindings_(contents, diagnostics),
      traced_(cache.get(std::exchange(bindings_.layout, {}))),
      contacts_(*traced_, bindings_.shape_contacts),
      lights_(with_patches(bindings_.lights), accelerator().radius()) {
    bindings_.placed = {};
    bindings_.visibility.find_lit_clusters(lights_);
}

Scene::Bindings::Bindings(const SceneContents& contents, Diagnostics& diagnostics)
    : is_prelit(contents.has_plate || has_proxies(contents)),
      layout{.is_watertight = contents.is_watertight},
      media(contents.follows_medium_tags),
      camera_medium(media.number_of(contents.camera_medium)) {
    for (const LightPtr& light : contents.lights) add_light(light, contents.name_of(light.get()));
    std::vector<ShapePtr> still, moving;
    std::ranges::partition_copy(contents.shapes, std::back_inserter(moving),
                                std::back_inserter(still),
                                [](const ShapePtr& shape) { return shape->motion.moves(); });
    add_group(still, nullptr, contents);
    names.objects = names.shapes;

    for (const ShapePtr& shape : moving) {
        if (!keeps(shape->role)) continue;
        add_group({shape}, nullptr, contents);
        shape_steps.erase(int(shape_materials.size()) - 1);
        add_instance(int(layout.groups.size()) - 1, shape->motion, shape->to_next_frame.get());
        names.objects.push_back(contents.name_of(shape.get()));
    }

    VisibilityBuilder builder(contents);
    std::map<std::tuple<const ShapeGroup*, int, std::vector<char>>, int> group_numbers;
    for (const auto& instance : contents.instances) {
        if (!keeps(instance->role.value_or(Role::real))) continue;
        const auto [entry, is_new] = group_numbers.emplace(
            std::tuple(instance->group.get(), int(instance->role.value_or(Role{})),
                       builder.signature_of(*instance)),
            layout.groups.size());
        if (is_new) add_group(instance->group->shapes, instance.get(), contents);
        add_instance(entry->second, instance->motion, instance->to_next_frame.get());
        names.objects.push_back(contents.name_of(instance.get()));
    }
    for (const MaterialPtr& material : materials)
        names.materials.push_back(contents.name_of(material.get()));
    visibility = builder.build(placed, lights, {is_prelit, !media.empty()}, diagnostics);
    set_ray_masks();
    choose_chords(layout, contents.camera, contents.frame);
}

void Scene::Bindings::add_instance(int group, const Motion& motion,
                                   const Transform* to_next_frame) {
    if (to_next_frame != nullptr) instance_steps[int(layout.instances.size())] = *to_next_frame;
    layout.instances.push_back({group, motion});
}

void Scene::Bindings::set_ray_masks() {
    const bool has_two_worlds = is_prelit || visibility.has_catchers();
    int shape = 0;
    for (auto& group : layout.groups) {
        for (GeometryLayout::Member& member : group) {
            const PlacedShape& own = placed[shape];
            const int worlds = int(own.role);
            const int sets = visibility.is_plain() ? all_shapes : visibility.sets_of(shape)[0];
            const bool is_opaque =
                own.shape->material->traits().see_through == MaterialTraits::SeeThrough::never &&
                (sets & visibility.common_sets().camera) != 0;
            member.ray_mask =
                (has_two_worlds ? mask_of(sets, worlds)[0] : sets | worlds) |
                (is_opaque && own.role != Role::synthetic ? hides_from_projectors : 0);
            if (const int unseen = visibility.common_sets().all_rays & ~sets;
                own.is_fog && unseen != 0)
                media.hide_fog(shape, has_two_worlds ? mask_of(unseen, both_worlds)[0] : unseen);
            ++shape;
        }
    }
}

void Scene::Bindings::add_group(const std::vector<ShapePtr>& shapes, const Instance* instance,
                                const SceneContents& contents) {
    auto& group = layout.groups.emplace_back();
    for (const ShapePtr& shape : shapes) {
        PlacedShape placement{shape.get(), instance};
        Role& role = placement.role;
        role = instance != nullptr ? instance->role.value_or(shape->role) : shape->role;
        if (!keeps(role)) continue;
        if (role == Role::synthetic && placement.has(ShapeControls::shadow_catcher))
            role = Role::real;
        group.push_back({shape->geometry, 0});
        names.shapes.push_back(contents.name_of(shape.get()));

        const auto [entry, is_new] =
            material_numbers.emplace(shape->material.get(), materials.size());
        if (is_new) materials.push_back(shape->material);
        if (!shape->ids.empty()) shape_ids[int(shape_materials.size())] = shape->ids;
        if (shape->primvars) shape_primvars[int(shape_materials.size())] = shape->primvars;
        if (shape->to_next_frame) shape_steps[int(shape_materials.size())] = *shape->to_next_frame;
        shape_materials.push_back(entry->second);
        placement.light = add_light(
            shape->light && instance != nullptr ? shape->light->unsampled(role) : shape->light,
            names.shapes.back());
        shape_lights.push_back(placement.light);
        placement.bounds_medium = media.add_shape(*shape);
        placement.is_fog = media.is_fog(int(placed.size()));
        placed.push_back(placement);
        const MaterialTraits& own = shape->material->traits();
        shape_contacts.emplace_back(own, placement.bounds_medium, shape->light != nullptr);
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
