// An asset as a whole scene. What its file lacks is made up, with a note.
#pragma once

#include "core/runtime/diagnostics.h"
#include "scene/formats/node_writer.h"
#include "scrim/context.h"

namespace scrim {

/// The asset's id is "asset", and `import_assets` fills it. Throws InputError if the file cannot be
/// opened.
SceneDescription read_asset_scene(const std::string& path, const LoadOptions& options);

/// For an asset that has just been read with its cameras. It gets one that frames it, and the
/// studio lighting if it is the whole scene and has no light. `stage` is null for glTF. Throws
/// InputError.
void complete_asset(const Context& context, SceneDescription& scene, NodeId asset,
                    const ImportedStage* stage, NodeWriter& out, Diagnostics& diagnostics);

}  // namespace scrim
