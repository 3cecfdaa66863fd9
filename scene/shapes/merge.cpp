#include <set>

#include "scene/shapes/instance.h"

namespace scrim {

Merge::Merge(Parameters& in) {
    std::set<const Object*> seen;
    const auto add = [&](const auto& objects) {
        for (const auto& object : objects) {
            if (seen.insert(object.get()).second) members.push_back(object);
        }
    };
    add(in.children<Shape>("shape", "Any shapes, which are drawn as if they stood in its place."));
    add(in.children<ShapeList>("shape", ""));
    add(in.children<Instance>("shape", ""));
    for (const auto& inner : in.children<Merge>("shape", "")) add(inner->members);
    in.children<ShapeGroup>("shape", "");  // Only instances draw them.
}

extern const Plugin merge_plugin{"shape", "merge",
                                 "Shapes that Mitsuba joins to save time. It changes no picture.",
                                 construct<Merge>};

}  // namespace scrim
