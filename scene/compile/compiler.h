#pragma once

#include "scene/compile/builder.h"
#include "scene/shot.h"

namespace scrim {

/// Turns descriptions into shots. It keeps what it last built, and builds again only what an edit
/// or a changed file has touched. The result has the same bits as that of a new compiler.
class SceneCompiler {
public:
    explicit SceneCompiler(Context context) : context_(std::move(context)) {}

    /// Reports every problem that it can find, and returns nothing if any of them is an error.
    /// Earlier shots stay valid.
    std::optional<Shot> compile(const SceneDescription& scene, const BuildOptions& options,
                                Diagnostics& diagnostics);

private:
    Context context_;
    BuildCache objects_;
    GeometryCache geometry_;
};

}  // namespace scrim
