// glTF 2.0, as groups, meshes and `openpbr` materials.
#pragma once

#include "core/runtime/diagnostics.h"
#include "scene/formats/node_writer.h"

namespace scrim::gltf {

/// The parameters of a `gltf` shape say what these mean.
struct Options {
    std::string path, scene, variant, animation;
    float frames_per_second = 24;
    float line_width = 0.004F;
    float max_megabytes = 512;
    bool has_lights = true, has_cameras = false;
    bool is_still = true;    // No frame is asked for.
    float aspect = 4.F / 3;  // For a camera that gives none.
};

/// Puts the file's nodes into each of these groups. They share its meshes and materials. `files`
/// gets those that are read. Throws InputError, and may then have added some nodes.
void read(const Options& options, std::span<const NodeId> holders, NodeWriter& out,
          std::vector<FileStamp>& files, Diagnostics& diagnostics);

/// The names of its material variants. Throws InputError.
std::vector<std::string> variant_names(const std::string& path);

}  // namespace scrim::gltf
