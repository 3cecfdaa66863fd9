#include "scene/shapes/shape.h"

namespace scrim {

ShapeGroup::ShapeGroup(Parameters& in)
    : shapes(in.children<Shape>("shape",
                                "Its shapes. They cannot hold an emitter, or be instances.")) {
    for (const auto& list : in.children<ShapeList>("shape", ""))
        shapes.insert(shapes.end(), list->shapes.begin(), list->shapes.end());
    for (const auto& merge : in.children<Merge>("shape", "")) {
        for (const ObjectPtr& member : merge->members) {
            if (const auto list = std::dynamic_pointer_cast<const ShapeList>(member)) {
                shapes.insert(shapes.end(), list->shapes.begin(), list->shapes.end());
            } else if (!shapes.emplace_back(std::dynamic_pointer_cast<const Shape>(member))) {
                in.fail("cannot hold an instance");
            }
        }
    }
    if (std::ranges::any_of(shapes, [](const ShapePtr& shape) {
            return shape->light && shape->light->has_emitter();
        })) {
        in.fail("cannot hold a shape with an emitter; place each lamp on its own");
    }
    if (std::ranges::any_of(shapes, [](const ShapePtr& shape) { return shape->motion.moves(); }))
        in.fail(
            "cannot hold a shape whose transform moves while the shutter is open; move the "
            "instance");
}

Instance::Instance(Parameters& in)
    : motion(in.motion("to_world", "Places the copy.")),
      role(read_role(in, "each shape keeps its own")),
      controls(read_shape_controls(in)),
      to_next_frame(in.step_to_next_frame("to_world")),
      group(in.child<ShapeGroup>("ref", "The `shapegroup` to draw.")) {
    if (!group) in.fail("needs a <ref> to a shapegroup");
    const auto is_proxy = [](const ShapePtr& shape) { return shape->material->traits().is_proxy; };
    if (role == Role::synthetic && std::ranges::any_of(group->shapes, is_proxy))
        in.fail("role", R"(cannot be "synthetic", since a prelit shape was photographed)");
}

extern const Plugin shape_group_plugin{"shape", "shapegroup",
                                       "Shapes that are stored once, and drawn only by instances.",
                                       construct<ShapeGroup>};
extern const Plugin instance_plugin{"shape", "instance", "A placed copy of a shape group.",
                                    construct<Instance>};

}  // namespace scrim
