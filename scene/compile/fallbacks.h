// Which plug-in builds a node, and what stands in for the integrators and samplers that Scrim
// lacks.
#pragma once

#include "core/plugin/parameters.h"

namespace scrim {

bool is_aov_integrator(const Node& node);

/// The integrator inside one such as `moment`, which only adds outputs to it.
std::optional<NodeId> wrapped_integrator(const SceneDescription& scene, const Node& node);

/// `integrator`, unless it is empty, replaces an integrator's type. Throws InputError.
const Plugin& plugin_for(const SceneDescription& scene, const Node& node,
                         const std::string& integrator, Diagnostics& diagnostics);

/// False for a type that Scrim lacks, whose parameters a fallback cannot be expected to know.
bool has_known_parameters(const Node& node);

}  // namespace scrim
