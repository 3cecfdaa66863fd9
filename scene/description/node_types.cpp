#include "scrim/node_types.h"

#include "scene/compile/plugins.h"

namespace scrim {

std::vector<std::pair<std::string, std::string>> node_types() {
    std::vector<std::pair<std::string, std::string>> types;
    for (const Plugin* plugin : all_plugins()) types.emplace_back(plugin->tag, plugin->type);
    return types;
}

std::map<std::string, std::string> parameter_kinds(const std::string& kind,
                                                   const std::string& type) {
    std::map<std::string, std::string> kinds;
    if (const Plugin* plugin = find_plugin(kind, type)) {
        for (const ParameterDoc& doc : parameters_of(*plugin)) kinds.emplace(doc.name, doc.kind);
    }
    return kinds;
}

}  // namespace scrim
