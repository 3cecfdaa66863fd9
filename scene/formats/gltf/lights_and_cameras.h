// Both face -z in their node. The functions throw InputError.
#pragma once

#include "scene/formats/gltf/json.h"
#include "scene/formats/node_writer.h"

namespace scrim::gltf {

NodeId write_light(const Json& light, NodeWriter& out);

/// `aspect` is for one that does not say.
NodeId write_camera(const Json& camera, float aspect, NodeWriter& out);

}  // namespace scrim::gltf
