#pragma once

#include "apps/lookdev/layout.h"
#include "apps/session/scene_options.h"

namespace scrim {

/// Renders looks on the rig. Each message is printed once, however many looks it is true of.
class Studio {
public:
    /// Throws InputError.
    Studio(const SceneOptions& options, const std::string& mesh, bool denoises);

    /// Finds all that is wrong, before anything is rendered. Returns the files that are read.
    /// Throws InputError.
    std::vector<std::string> check(const Variations& variations, const std::vector<Look>& looks);

    Sheet::Cell render(const Look& look, const std::function<void(double)>& on_progress);

private:
    void check_names(const Variations& variations);
    Element material_for(const Look& look, std::vector<std::string>* input_files = nullptr);
    Shot shot_for(const Look& look, Element material);

    /// Throws InputError if any of them is fatal.
    void report(const Diagnostics& diagnostics);

    SceneOptions options_;
    Definitions subject_;
    bool denoises_;
    std::set<std::string> printed_;
};

}  // namespace scrim
