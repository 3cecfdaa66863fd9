#pragma once

#include "core/runtime/diagnostics.h"
#include "scrim/scene_description.h"

namespace scrim::usd {

/// The edits of a stage's nodes, by id. A stage is read again for each frame, and they must stay.
class StageEdits {
public:
    /// Before its nodes are erased. Links to them from outside become references to their ids.
    void collect(SceneDescription& scene, const ImportedAsset& asset);

    /// Once it has been read again. What cannot be repeated gets a warning.
    void repeat(SceneDescription& scene, Diagnostics& diagnostics) const;

private:
    struct Edit {
        std::string id;  // Empty if the node has none.
        Location where;
        bool is_removed = false;
        std::vector<Property> given;
        std::vector<std::string> unset;
    };

    static Edit edit_between(const Node& old, const Node& now,
                             const std::map<int, std::string>& names);

    std::vector<Edit> edits_;
};

}  // namespace scrim::usd
