#include "scrim/scene_description.h"

#include <algorithm>
#include <utility>

#include "core/io/text.h"
#include "core/plugin/values.h"

namespace scrim {
namespace {

bool is_unlinked(const SceneDescription& scene,
                 const std::vector<std::shared_ptr<const Node>>& nodes, NodeId nested) {
    const auto leads_to_it = [&](const Property& link) {
        return scene.target_of(link.value) == nested;
    };
    const auto holds_it = [&](const auto& other) {
        return other && std::ranges::any_of(other->properties, leads_to_it);
    };
    return nested != SceneDescription::root && std::ranges::none_of(nodes, holds_it);
}

}  // namespace

SceneDescription::SceneDescription() { insert({.kind = "scene", .type = "scene"}); }

NodeId SceneDescription::add(std::string kind, std::string type, std::string id) {
    return add_to(root, "", std::move(kind), std::move(type), std::move(id));
}

NodeId SceneDescription::add_to(NodeId parent, std::string_view parameter, std::string kind,
                                std::string type, std::string id) {
    const Location where = node(parent).where;
    // The node that is replaced may have the same id.
    const std::optional<size_t> place = place_of(parent, parameter, true);
    const bool takes_over_id =
        place && find(id) && find(id) == target_of(node(parent).properties[*place].value);
    if (takes_over_id) ids_.erase(id);
    if (!id.empty()) add_id(id, {int(nodes_.size())});
    const NodeId added = insert({std::move(kind), std::move(type), std::move(id), {where.file}});
    set(parent, parameter, added);
    return added;
}

void SceneDescription::set(NodeId node, std::string_view parameter, Value value, Location where) {
    if (const auto* target = std::get_if<NodeId>(&value)) snapshot(*target);
    const std::optional<size_t> place = place_of(node, parameter, is_link(value));
    std::vector<Property>& properties = edit(node).properties;
    if (!place)
        return properties.push_back({std::string(parameter), std::move(value), std::move(where)});
    // In its place and under its name, since both can matter for a nested node.
    Property& old = properties[*place];
    remove_if_unlinked(
        std::exchange(old, {old.name, std::move(value), std::move(where), "", old.spelling}).value);
}

void SceneDescription::unset(NodeId node, std::string_view parameter) {
    const std::optional<size_t> place = place_of(node, parameter, true);
    if (!place) return;
    std::vector<Property>& properties = edit(node).properties;
    const Value old = properties[*place].value;
    properties.erase(properties.begin() + std::ptrdiff_t(*place));
    remove_if_unlinked(old);
}

void SceneDescription::remove(NodeId node) {
    if (node == root)
        throw InputError({}, "the root of a scene cannot be removed", Code::bad_reference);
    std::vector<Value> cut_links;  // In place of recursion, since nodes may nest to any depth.
    const auto take_out = [&](NodeId taken) {
        for (const Property& held : this->node(taken).properties) cut_links.push_back(held.value);
        const auto leads_to_it = [&](const Property& link) {
            return target_of(link.value) == taken;
        };
        for (const NodeId other : nodes()) {
            if (std::ranges::any_of(this->node(other).properties, leads_to_it))
                std::erase_if(edit(other).properties, leads_to_it);
        }
        std::erase_if(ids_, [&](const auto& entry) { return entry.second == taken; });
        nodes_[taken.index] = nullptr;
    };
    take_out(node);
    is_edited_ = true;
    while (!cut_links.empty()) {
        const std::optional<NodeId> nested = target_of(cut_links.back());
        cut_links.pop_back();
        if (nested && is_unlinked(*this, nodes_, *nested)) take_out(*nested);
    }
}

NodeId SceneDescription::at(std::string_view path) const {
    if (const std::optional<NodeId> found = follow(path)) return *found;
    throw InputError({}, "nothing has the id " + in_quotes(path) + suggestion(path, ids()),
                     Code::bad_reference);
}

std::optional<NodeId> SceneDescription::follow(std::string_view path) const {
    if (const std::optional<NodeId> named = find(path)) return named;
    const size_t dot = path.rfind('.');
    const bool is_at_root = dot == std::string_view::npos;
    const std::optional<NodeId> parent = is_at_root ? root : follow(path.substr(0, dot));
    if (!parent) return std::nullopt;
    const std::string_view step = is_at_root ? path : path.substr(dot + 1);
    const std::optional<size_t> place = place_of(*parent, step, true);
    return place ? target_of(node(*parent).properties[*place].value) : std::nullopt;
}

std::optional<NodeId> SceneDescription::find(std::string_view id) const {
    const auto found = ids_.find(id);
    return found != ids_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<NodeId> SceneDescription::target_of(const Value& value) const {
    if (const auto* reference = std::get_if<Reference>(&value)) return find(reference->id);
    const auto* target = std::get_if<NodeId>(&value);
    if (target == nullptr || size_t(target->index) >= nodes_.size() || !nodes_[target->index])
        return std::nullopt;
    return *target;
}

std::vector<NodeId> SceneDescription::nodes() const {
    std::vector<NodeId> all;
    for (int index = 0; index < int(nodes_.size()); ++index) {
        if (nodes_[index]) all.push_back({index});
    }
    return all;
}

std::vector<std::string> SceneDescription::ids() const {
    std::vector<std::string> all;
    for (const auto& [id, node] : ids_) all.push_back(id);
    return all;
}

const std::shared_ptr<const Node>& SceneDescription::snapshot(NodeId node) const {
    if (!target_of(node))
        throw InputError({}, "the scene has no node number " + std::to_string(node.index),
                         Code::bad_reference);
    return nodes_[node.index];
}

void SceneDescription::set_search_folders(std::vector<std::string> folders) {
    search_folders_ = std::move(folders);
}

NodeId SceneDescription::insert(Node node) {
    nodes_.push_back(std::make_shared<Node>(std::move(node)));
    return {int(nodes_.size()) - 1};
}

void SceneDescription::add_id(const std::string& id, NodeId node) {
    if (!ids_.emplace(id, node).second)
        throw InputError({}, "the id " + in_quotes(id) + " is taken", Code::bad_reference);
    is_edited_ = true;
}

void SceneDescription::erase(NodeId first, NodeId end) {
    const auto is_erased = [&](NodeId node) {
        return node.index >= first.index && node.index < end.index;
    };
    const auto leads_to_one = [&](const Property& link) {
        const auto* target = std::get_if<NodeId>(&link.value);
        return target != nullptr && is_erased(*target);
    };
    for (const NodeId other : nodes()) {
        if (is_erased(other))
            nodes_[other.index] = nullptr;
        else if (std::ranges::any_of(node(other).properties, leads_to_one))
            std::erase_if(edit(other).properties, leads_to_one);
    }
    std::erase_if(ids_, [&](const auto& entry) { return is_erased(entry.second); });
}

// Copies on write. Every node is made mutable, so the cast is sound.
Node& SceneDescription::edit(NodeId node) {
    if (snapshot(node).use_count() > 1)
        nodes_[node.index] = std::make_shared<Node>(*snapshot(node));
    is_edited_ = true;
    return const_cast<Node&>(*nodes_[node.index]);
}

void SceneDescription::set_source(SceneSource source) {
    source_ = std::make_shared<const SceneSource>(std::move(source));
    is_edited_ = false;
}

std::optional<size_t> SceneDescription::place_of(NodeId node, std::string_view parameter,
                                                 bool by_kind) const {
    if (parameter.empty()) return std::nullopt;
    const std::vector<Property>& properties = this->node(node).properties;
    std::vector<size_t> named, of_kind;
    for (size_t place = 0; place < properties.size(); ++place) {
        const Property& given = properties[place];
        if (same_name(given.name, parameter) || same_name(given.spelling, parameter))
            named.push_back(place);
        const std::optional<NodeId> target = target_of(given.value);
        if (by_kind && target && this->node(*target).kind == parameter) of_kind.push_back(place);
    }
    const std::vector<size_t>& found = named.empty() ? of_kind : named;
    if (found.size() > 1)
        throw InputError({},
                         in_quotes(parameter) + " could be any of " +
                             counted(found.size(), "node") + "; give the one that you mean an id",
                         Code::bad_reference);
    return found.empty() ? std::nullopt : std::optional(found.front());
}

void SceneDescription::remove_if_unlinked(const Value& link) {
    const std::optional<NodeId> nested = target_of(link);
    if (nested && is_unlinked(*this, nodes_, *nested)) remove(*nested);
}

}  // namespace scrim
