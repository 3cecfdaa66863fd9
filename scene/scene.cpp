#include "scene/scene.h"

namespace scrim {

Scene::Tables::Tables(const SceneContents& contents)
    : lights(contents.lights),
      media(contents.follows_medium_tags),
      camera_medium(media.number_of(contents.camera_medium)) {
    std::unordered_map<const Material*, int> material_numbers;
    const auto name_of = [&](const Object* object) {
        const auto found = contents.names.find(object);
        return found != contents.names.end() ? found->second : "default";
    };
    const auto add_group = [&](const std::vector<ShapePtr>& shapes) {
        geometry.start_group();
        for (const ShapePtr& shape : shapes) {
            std::visit([&](const auto& form) { geometry.add(form); }, shape->form);
            const auto [entry, is_new] =
                material_numbers.emplace(shape->material.get(), materials.size());
            if (is_new) materials.push_back(shape->material);
            if (!shape->ids.empty()) shape_ids[int(shape_materials.size())] = shape->ids;
            shape_materials.push_back(entry->second);
            shape_lights.push_back(shape->light ? int(lights.size()) : -1);
            if (shape->light)
                lights.push_back(geometry.groups.size() == 1 ? shape->light
                                                             : shape->light->unsampled());
            media.add_shape(*shape);
            traits = either_of(traits, shape->material->traits());
        }
    };

    add_group(contents.shapes);
    std::unordered_map<const ShapeGroup*, int> group_numbers;
    for (const auto& instance : contents.instances) {
        const auto [entry, is_new] =
            group_numbers.emplace(instance->group.get(), geometry.groups.size());
        if (is_new) add_group(instance->group->shapes);
        geometry.add_instance(entry->second, instance->to_world);
    }

    for (const ShapePtr& shape : contents.shapes) names.objects.push_back(name_of(shape.get()));
    for (const auto& instance : contents.instances)
        names.objects.push_back(name_of(instance.get()));
    for (const MaterialPtr& material : materials)
        names.materials.push_back(name_of(material.get()));
}

Rgb Scene::id_of(int id, Int shape, Rgb from_material) const {
    for_each_distinct(shape, !tables_.shape_ids.empty(), [&](int index, Mask lanes) {
        const auto found = tables_.shape_ids.find(index);
        if (found != tables_.shape_ids.end() && found->second.contains(id))
            from_material = select(lanes, Rgb(found->second.at(id)), from_material);
    });
    return from_material;
}

}  // namespace scrim
