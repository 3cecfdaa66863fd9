#include "scene/shapes/instance.h"

namespace scrim {
namespace {

ObjectPtr make_instance(Parameters& in) {
    const auto instance = std::make_shared<Instance>(in);
    if (instance->groups.empty()) in.fail("needs a <ref> to a shapegroup");
    if (instance->groups.size() > 1)
        in.fail("takes one <ref>, and has " + std::to_string(instance->groups.size()));
    return instance;
}

}  // namespace

Transform InstanceRows::transform_of(size_t row, const Timing& timing, double frames) const {
    Transform own = transforms[row];
    if (times.size() > 1) {
        const double time = timing.frame.value_or(0) + frames;
        const size_t next =
            std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
        const double share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        own = blend(transforms[(next - 1) * size() + row], transforms[next * size() + row],
                    float(std::clamp(share, 0.0, 1.0)));
    }
    if (!velocities.empty()) own.origin += velocities[row] * float(frames);
    return own;
}

ShapeGroup::ShapeGroup(Parameters& in)
    : shapes(in.children<Shape>("shape", "Its shapes, lamps and instances of other groups.")),
      instances(in.children<Instance>("shape", "")) {
    const auto add = [&](const ObjectPtr& member) {
        if (const auto list = std::dynamic_pointer_cast<const ShapeList>(member))
            shapes.insert(shapes.end(), list->shapes.begin(), list->shapes.end());
        if (const auto shape = std::dynamic_pointer_cast<const Shape>(member))
            shapes.push_back(shape);
        if (const auto instance = std::dynamic_pointer_cast<const Instance>(member))
            instances.push_back(instance);
    };
    std::ranges::for_each(in.children<ShapeList>("shape", ""), add);
    for (const auto& merge : in.children<Merge>("shape", ""))
        std::ranges::for_each(merge->members, add);

    placements = is_placed() ? 1 : 0;
    for (const InstancePtr& instance : instances) {
        placements += instance->placements();
        has_proxy |= instance->has_proxy();
    }
    for (const ShapePtr& shape : shapes) {
        has_proxy |= shape->material->traits().is_proxy;
        carries_media |= shape->carries_interior;
        if (shape->motion.moves())
            in.fail(
                "cannot hold a shape whose transform moves while the shutter is open; move the "
                "instance");
    }
}

Instance::Instance(Parameters& in)
    : where(in.where()),
      motion(in.motion("to_world", "Places what it draws.")),
      role(read_role(in, "each shape keeps its own")),
      controls(read_shape_controls(in)),
      to_next_frame(in.step_to_next_frame("to_world")),
      groups(in.children<ShapeGroup>("ref", "The `shapegroup` to draw.")) {
    for (const std::string& name : in.names_from(
             instance_prefix, "colour",
             "An [attribute](geometry.md#attributes), which its shapes' textures can read.")) {
        if (!in.holds<Array>(name))
            attributes[name] = in.color(name, Rgbf(0), ColorUse::any_values, "");
    }
    if (role == Role::synthetic && has_proxy())
        in.fail("role", R"(cannot be "synthetic", since a prelit shape was photographed)");
}

Motion Instance::motion_of(size_t row) const {
    if (!rows) return motion;
    if (!rows->moves()) return motion * Motion(rows->transforms[row]);
    const Transform open = rows->transform_of(row, timing, timing.shutter_open),
                    close = rows->transform_of(row, timing, timing.shutter_close);
    return motion * (are_identical({&open, 1}, {&close, 1}) ? Motion(open) : Motion(open, close));
}

std::optional<Transform> Instance::next_frame_of(size_t row) const {
    if (!to_next_frame && !timing.needs_next_frame) return std::nullopt;
    const Transform whole = to_next_frame ? *to_next_frame * motion.middle() : motion.middle();
    if (!rows) return whole;
    return whole *
           rows->transform_of(row, timing, 1 + 0.5 * (timing.shutter_open + timing.shutter_close));
}

std::optional<Rgbf> Instance::attribute_of(size_t row, const std::string& name) const {
    if (rows && rows->attributes.contains(name)) return rows->attributes.at(name)[row];
    return attributes.contains(name) ? std::optional(attributes.at(name)) : std::nullopt;
}

double Instance::placements() const {
    double count = 0;
    for (size_t row = 0; row < size(); ++row) count += group_of(row).placements;
    return count;
}

bool Instance::has_proxy() const {
    return std::ranges::any_of(groups, [](const auto& group) { return group->has_proxy; });
}

extern const Plugin shape_group_plugin{"shape", "shapegroup",
                                       "Shapes that are stored once, and drawn only by instances.",
                                       construct<ShapeGroup>};
extern const Plugin instance_plugin{"shape", "instance", "A placed copy of a shape group.",
                                    make_instance};

}  // namespace scrim
