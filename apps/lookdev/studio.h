#pragma once

#include "apps/lookdev/asset_stage.h"
#include "apps/lookdev/layout.h"
#include "apps/session/prepare_shot.h"
#include "apps/session/settings_table.h"

namespace scrim {

/// Renders looks on the rig. Each warning is given once, however many looks it is true of.
class Studio {
public:
    using Listener = std::function<void(const Diagnostic&)>;

    /// Throws InputError.
    Studio(const Context& context, SceneOptions options, const std::string& mesh,
           Listener on_warning);

    /// Finds all that is wrong, before anything is rendered. Returns the files that are read.
    /// Throws InputError.
    std::vector<std::string> check(const Variations& variations, const std::vector<Look>& looks);

    Sheet::Cell render(const Look& look, const std::function<void(double)>& on_progress);

private:
    void check_names(const Variations& variations);
    void set_stage(const std::vector<std::string>& names);

    /// Null for an asset.
    BuiltObject material_for(const Look& look);
    PreparedShot shot_for(const Look& look, BuiltObject material);

    /// Throws InputError if any of them is fatal.
    void report(const Diagnostics& diagnostics);

    Context context_;
    SceneCompiler compiler_{context_};
    SceneOptions options_;
    Definitions subject_;
    std::optional<AssetStage> stage_;
    Listener on_warning_;
    std::set<std::string> warnings_;
    std::vector<std::string> input_files_;
};

}  // namespace scrim
