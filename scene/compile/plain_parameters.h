#pragma once

#include "core/plugin/parameters.h"
#include "core/plugin/values.h"

namespace scrim {

/// The properties of a node that are no links.
inline std::vector<Argument> plain_arguments(const Node& node) {
    std::vector<Argument> arguments;
    for (const Property& property : node.properties) {
        if (!is_link(property.value))
            arguments.push_back({property, nullptr, "", node.scales_to_fit});
    }
    return arguments;
}

/// For what must be known of a node before it is built. Warnings go unheard.
class PlainParameters {
public:
    PlainParameters(const Context& context, const Node& node, const Timing& timing = {},
                    const SearchFolders* folders = nullptr)
        : parameters_(context,
                      {.type = node.type,
                       .id = node.id,
                       .where = node.where,
                       .timing = timing,
                       .search_folders = folders},
                      plain_arguments(node), unheard_) {}

    Parameters& get() { return parameters_; }

private:
    Diagnostics unheard_;
    Parameters parameters_;
};

}  // namespace scrim
