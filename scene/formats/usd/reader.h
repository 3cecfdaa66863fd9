// USD stages. Pixar's library is there only for Python, so `usd_importer` reads a stage in a child
// process. Its `output.py` describes what comes back.
#pragma once

#include "core/runtime/diagnostics.h"
#include "scene/formats/node_writer.h"

namespace scrim::usd {

/// The parameters of a `usd` shape say what these mean.
struct Options {
    std::string path, prim, variant, purposes;
    std::string up_axis = "y";
    float motion_range = 1;
    bool has_lights = true, has_cameras = false;
    std::optional<int> frame;
};

/// As the importer takes them.
std::string request_of(const Options& options);

/// Puts the stage into each of the asset's holders, which share its nodes, and fills in its `files`
/// and `stage`. Throws InputError, and may then have added some nodes.
void read(const Options& options, ImportedAsset& asset, NodeWriter& out, Diagnostics& diagnostics);

}  // namespace scrim::usd
