#pragma once

#include <span>

#include "core/math/vector.h"
#include "core/runtime/diagnostics.h"
#include "scene/formats/node_writer.h"
#include "scrim/context.h"

namespace scrim {

class Hierarchy;

/// Points that reach nearly as far as an asset's meshes do, in every direction and all through its
/// animation. They are in the asset's own space. Throws InputError.
std::vector<Vec3f> outline_of(const Context& context, const SceneDescription& scene,
                              const Hierarchy& asset);

/// For a camera that lies in the direction `from`, and is as near as it can be with all the points
/// well inside its frame. `fov` is in degrees, along the frame's smaller side.
Matrix framing_of(std::span<const Vec3f> points, const Vec3d& from, double fov, float aspect);

/// Gives an asset the camera "overview", which shows all of its outline. `upright` turns +y to its
/// up.
void add_overview(NodeId asset, std::vector<Vec3f> outline, const Matrix& upright, float aspect,
                  NodeWriter& out, Diagnostics& diagnostics);

}  // namespace scrim
