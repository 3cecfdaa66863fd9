#pragma once

#include "core/plugin/plugin.h"
#include "scrim/scene_description.h"

namespace scrim {

/// A property, as a plug-in gets it. A link has become the object that it leads to, and its `tag`
/// is that node's kind.
struct Argument : Property {
    ObjectPtr object;
    std::string type;            // Of the object.
    bool scales_to_fit = false;  // As in Node.
};

}  // namespace scrim
