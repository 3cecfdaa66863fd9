#pragma once

#include "scene/geometry/instance_list.h"
#include "scene/scene_contents.h"

namespace scrim {

/// Replaces each shape that stands in for a `DicedSurface` by its triangles. `placed` lists the
/// `instances` of each group. Throws InputError, before any is diced, if they would not fit.
void dice_shapes(std::vector<std::vector<ShapePtr>>& groups,
                 const std::vector<std::vector<int>>& placed, const InstanceList& instances,
                 const SceneContents& contents);

}  // namespace scrim
