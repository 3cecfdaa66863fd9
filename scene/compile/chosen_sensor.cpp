#include "scene/compile/chosen_sensor.h"

#include "core/io/text.h"
#include "scene/compile/plain_parameters.h"
#include "scene/settings/aov_request.h"
#include "scene/view/sensor.h"

namespace scrim {
namespace {

std::vector<const Property*> sensor_links(const SceneDescription& scene) {
    std::vector<const Property*> links;
    for (const Property& link : scene.node(SceneDescription::root).properties) {
        const auto* node = std::get_if<NodeId>(&link.value);
        if (node != nullptr && scene.node(*node).kind == "sensor") links.push_back(&link);
    }
    return links;
}

/// The sensor reports what is wrong with it.
Timing shutter_of(const Context& context, const Node& sensor, std::optional<int> frame) try {
    return read_shutter(PlainParameters(context, sensor, {frame}).get());
} catch (const InputError&) {
    return {frame};
}

bool asks_for_motion(const SceneDescription& scene, const Node& node, int depth = 0) {
    return depth < 8 && std::ranges::any_of(node.properties, [&](const Property& property) {
               if (const auto* list = std::get_if<std::string>(&property.value))
                   return same_name(property.name, "aovs") && lists_motion(*list);
               const std::optional<NodeId> inner =
                   is_link(property.value) ? scene.target_of(property.value) : std::nullopt;
               return inner && scene.node(*inner).kind == "integrator" &&
                      asks_for_motion(scene, scene.node(*inner), depth + 1);
           });
}

}  // namespace

int sensor_number(const SceneDescription& scene, const BuildOptions& options) {
    if (options.camera.empty()) return options.sensor;
    std::vector<std::string> names;
    int number = 0;
    for (const Property* link : sensor_links(scene)) {
        const NodeId sensor = std::get<NodeId>(link->value);
        const std::string& id = scene.node(sensor).id;
        if (id == options.camera || scene.find(options.camera) == sensor) return number;
        if (!id.empty()) names.push_back(id);
        ++number;
    }
    throw InputError({"--camera"},
                     "the scene has no camera " + in_quotes(options.camera) +
                         (names.empty() ? "; none has an id" : "; it has " + listed(names)),
                     Code::bad_reference);
}

const Property* link_to_sensor(const SceneDescription& scene, const BuildOptions& options) {
    const std::vector<const Property*> links = sensor_links(scene);
    const size_t number = sensor_number(scene, options);
    return number < links.size() ? links[number] : nullptr;
}

Timing timing_of(const Context& context, const SceneDescription& scene,
                 const BuildOptions& options) {
    Timing timing{options.frame};
    if (const Property* link = link_to_sensor(scene, options))
        timing = shutter_of(context, scene.node(std::get<NodeId>(link->value)), options.frame);
    timing.needs_next_frame =
        options.wants_motion_vectors || asks_for_motion(scene, scene.node(SceneDescription::root));
    return timing;
}

}  // namespace scrim
