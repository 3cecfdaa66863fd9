#include "scene/compile/inheritance.h"

#include "bsdf/shape_selection.h"
#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/compile/plugins.h"

namespace scrim {

Inheritance::Inheritance(const SceneDescription& scene) : scene_(scene) {
    for (const NodeId id : scene.nodes()) {
        for (const Property& property : scene.node(id).properties) {
            const auto* list = std::get_if<std::string>(&property.value);
            if (list == nullptr || !(same_name(property.name, "illuminates") ||
                                     same_name(property.name, "shadowed_by")))
                continue;
            for (const std::string_view pattern : split(*list, " \t\r\n,!")) {
                if (pattern != "*") linked_patterns_.emplace_back(pattern);
            }
        }
    }
    for (const std::string& id :
         linked_patterns_.empty() ? std::vector<std::string>() : scene.ids())
        ids_.emplace(scene.at(id).index, id);
}

std::vector<Inheritance::Share> Inheritance::shares_in(const Hierarchy& hierarchy) {
    std::vector<Share> shares;
    for (const Hierarchy::Level& level : hierarchy.levels())
        shares.push_back(share_of(level.node, level.parent >= 0 ? shares[level.parent] : Share()));
    return shares;
}

Inheritance::Share Inheritance::share_of(NodeId node, Share above) {
    const Node& group = scene_.node(node);
    for (auto [id, end] = ids_.equal_range(node.index); id != end; ++id) {
        std::string name = id->second;
        std::ranges::replace_if(
            name, [](char letter) { return letter == ' ' || letter == ','; }, '_');
        const auto fits = [&](const std::string& pattern) { return fits_pattern(name, pattern); };
        if (std::ranges::any_of(linked_patterns_, fits)) above.sets += " " + name;
    }

    Properties own;
    for (const Property& property : group.properties) {
        const auto* text = std::get_if<std::string>(&property.value);
        if (text != nullptr && same_name(property.name, "sets")) {
            above.sets += " " + *text;
        } else if (!Hierarchy::is_held(scene_, property) && !has_parameter(group, property.name)) {
            own.push_back(&property);
            offered_.emplace_back(&property, &group);
        }
    }
    if (own.empty()) return above;
    // A material for one name is the exception to a material for all.
    std::stable_partition(own.begin(), own.end(), [](const Property* given) {
        return given->name.empty() || given->name == "bsdf";
    });
    std::ranges::copy(*above.properties, std::back_inserter(own));
    return {std::make_shared<Properties>(std::move(own)), std::move(above.sets)};
}

bool Inheritance::has_parameter(const Node& node, const std::string& name) {
    const auto [schema, is_new] = schemas_.try_emplace({node.kind, node.type});
    if (const Plugin* plugin = is_new ? find_plugin(node.kind, node.type) : nullptr)
        schema->second = parameters_of(*plugin);
    return std::ranges::any_of(schema->second,
                               [&](const ParameterDoc& doc) { return same_name(doc.name, name); });
}

Inheritance::Properties Inheritance::apply(const Properties& properties, Node& member) {
    Properties unused;
    const Node original = properties.empty() ? Node() : member;
    for (const Property* given : properties) {
        if (has_parameter(member, given->name)) {
            std::erase_if(member.properties,
                          [&](const Property& old) { return same_name(old.name, given->name); });
            member.properties.push_back(*given);
        } else if (!replace_link(*given, original, member)) {
            unused.push_back(given);
            continue;
        }
        taken_.insert(given);
    }
    return unused;
}

/// A material or an area light. One that has a name replaces only the material of that name.
bool Inheritance::replace_link(const Property& given, const Node& original, Node& shape) {
    const std::optional<NodeId> target = scene_.target_of(given.value);
    if (!target || shape.kind != "shape") return false;
    const std::string& kind = scene_.node(*target).kind;
    const auto is_of_kind = [&](const Property& link) {
        const std::optional<NodeId> old = scene_.target_of(link.value);
        return old && scene_.node(*old).kind == kind;
    };
    const auto is_named = [&](const Property& link) {
        const std::optional<NodeId> old = scene_.target_of(link.value);
        return is_of_kind(link) &&
               (scene_.node(old.value()).id == given.name || scene_.find(given.name) == old);
    };
    const bool is_for_all = given.name.empty() || given.name == kind;
    if (!has_parameter(shape, "<" + kind + ">") ||
        !(is_for_all || std::ranges::any_of(original.properties, is_named)))
        return false;
    if (!is_for_all && std::ranges::count_if(original.properties, is_of_kind) > 1) {
        // The other faces keep their materials.
        for (const Property& old : original.properties) {
            if (!is_named(old)) continue;
            std::erase_if(shape.properties, [&](const Property& link) {
                return link.name == old.name && is_of_kind(link);
            });
            shape.properties.push_back({old.name, given.value, given.where});
        }
        return true;
    }
    std::erase_if(shape.properties, is_of_kind);
    shape.properties.push_back({"", given.value, given.where});
    return true;
}

void Inheritance::add_sets(const std::string& sets, Node& shape) {
    if (sets.empty()) return;
    for (Property& property : shape.properties) {
        auto* own = std::get_if<std::string>(&property.value);
        if (own == nullptr || !same_name(property.name, "sets")) continue;
        *own += sets;
        return;
    }
    shape.properties.push_back({"sets", sets});
}

void Inheritance::warn_about_unused(Diagnostics& diagnostics) const {
    std::set<const Property*> settled = taken_;
    for (const auto& [given, group] : offered_) {
        if (!settled.insert(given).second) continue;
        const std::string subject =
            group->type + (group->id.empty() ? "" : " " + in_quotes(group->id));
        const auto* reference = std::get_if<Reference>(&given->value);
        if (reference != nullptr && !scene_.find(reference->id)) {
            diagnostics.add({given->where,
                             "nothing has the id " + in_quotes(reference->id) +
                                 suggestion(reference->id, scene_.ids()),
                             Code::bad_reference});
            continue;
        }
        std::vector<std::string> known;
        for (const auto& [type, schema] : schemas_)
            std::ranges::transform(schema, std::back_inserter(known), &ParameterDoc::name);
        const std::string problem = given->name.empty() ? " has a use for this nested object"
                                    : is_link(given->value)
                                        ? " has a parameter or a material " + in_quotes(given->name)
                                        : " has a parameter " + in_quotes(given->name);
        const std::string material = group->id + "_material";
        const std::string hint = scene_.find(material)
                                     ? "; the material of that name is " + in_quotes(material)
                                     : suggestion(given->name, known);
        diagnostics.add({Severity::warning, Code::unknown_parameter, given->where, group->id,
                         given->name, "nothing in " + subject + problem + hint});
    }
}

}  // namespace scrim
