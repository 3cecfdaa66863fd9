#pragma once

#include "core/geometry/mesh.h"

namespace scrim {

/// Where a fan reaches outside its polygon, replaces it by as many triangles that do not. Returns
/// false if a polygon had so many corners that it stays a fan.
bool split_concave_polygons(Mesh& mesh);

}  // namespace scrim
