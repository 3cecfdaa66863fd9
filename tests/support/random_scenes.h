#pragma once

#include <random>
#include <set>

#include "scene/compile/plugins.h"
#include "tests/support/workspace.h"

namespace scrim {

/// XML has no arrays, and USD needs Python.
inline bool fits_in_xml(const Plugin& plugin) {
    constexpr std::array others{"mesh", "curves", "skeleton", "usd"};
    return std::ranges::count(others, plugin.type) == 0;
}

/// Invents small scenes from what the plug-ins say of their own parameters, so that a new plug-in
/// takes part without being listed. Many are contradictory, and must be refused.
class SceneInventor {
public:
    /// Writes the files that its scenes name.
    SceneInventor(const Workspace& workspace, uint32_t seed);

    struct Invention {
        std::string xml;
        std::string flags;
        std::set<const Plugin*> plugins;
    };

    /// It favours the plug-ins that are not yet in `covered`.
    Invention invent(const std::set<const Plugin*>& covered);

    bool chance(double share) { return between(0, 1) < share; }

private:
    double between(double low, double high);
    std::string one_of(const std::vector<std::string>& options);
    const Plugin& pick(std::string_view tag, const std::set<std::string_view>& except = {});
    const Plugin& material_in(const Plugin& parent);

    std::string element(const Plugin& plugin, const std::string& attributes = "");
    std::string essentials(const Plugin& plugin);
    std::string parameter(const ParameterDoc& doc);
    std::string word(const ParameterDoc& doc);
    std::string nested(const Plugin& parent, const std::string& tag);
    std::string texture(const std::string& attributes);
    double value_for(const ParameterDoc& doc);
    std::string point();
    std::string placement(bool may_move, bool may_stretch);
    std::string flags();

    std::mt19937 random_;
    std::set<const Plugin*> covered_, used_;
    bool is_prelit_ = false, is_in_group_ = false;
    double boldness_ = 0;  // The chance that a parameter is given.
    int depth_ = 0;
};

}  // namespace scrim
