// A large stage has some broken prim more often than not, and must render all the same.
#pragma once

#include "core/plugin/plugin.h"
#include "scrim/scene_description.h"

namespace scrim {

/// The warning that takes the place of an error, if the node is dispensable and its own file is at
/// fault. An edit of the user's is never excused.
std::optional<Diagnostic> excuse_for(const Node& node, const InputError& error);

/// Grey for a material. For anything else, an object that `is_left_out`.
ObjectPtr stand_in_for(const Node& node);

bool is_left_out(const ObjectPtr& object);

/// Whether it can do without any of its members. Other nodes go with what they hold.
bool is_collection(const Node& node);

}  // namespace scrim
