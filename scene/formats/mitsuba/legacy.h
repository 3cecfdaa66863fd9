// How files for Mitsuba 0.x differ. Nothing outside this reader knows that they do.
#pragma once

#include "core/runtime/diagnostics.h"
#include "scrim/scene_description.h"

namespace scrim {

/// Spells out what a node of such a file means, in today's parameters.
void upgrade_legacy_node(SceneDescription& scene, NodeId id, Diagnostics& diagnostics);

/// Those differences as a table in Markdown, for the reference.
std::string legacy_reference();

}  // namespace scrim
