#include "scene/formats/usd/stage_edits.h"

#include <algorithm>
#include <functional>

#include "scene/formats/usd/imported_stage.h"

namespace scrim::usd {

namespace {

/// Of a stage's nodes, by their numbers.
using Names = std::map<int, std::string>;

bool links_to_one_of(const Names& names, const Property& link) {
    const auto* target = std::get_if<NodeId>(&link.value);
    return target != nullptr && names.contains(target->index);
}

Property by_reference(const Names& names, Property link) {
    if (links_to_one_of(names, link))
        link.value = Reference{names.at(std::get<NodeId>(link.value).index)};
    return link;
}

}  // namespace

StageEdits::Edit StageEdits::edit_between(const Node& old, const Node& now, const Names& names) {
    Edit edit{.where = old.where};
    for (const Property& given : now.properties) {
        const auto is_it = [&](const Property& read) {
            return read.name == given.name && read.value == given.value;
        };
        if (std::ranges::none_of(old.properties, is_it))
            edit.given.push_back(by_reference(names, given));
    }
    for (const Property& read : old.properties) {
        if (!read.name.empty() &&
            std::ranges::count(now.properties, read.name, &Property::name) == 0)
            edit.unset.push_back(read.name);
    }
    return edit;
}

void StageEdits::collect(SceneDescription& scene, const ImportedAsset& asset) {
    const auto is_own = [&](NodeId id) {
        return id.index >= asset.first.index && id.index < asset.end.index;
    };
    Names names;
    for (const std::string& id : scene.ids()) {
        if (const NodeId node = scene.at(id); is_own(node)) names.emplace(node.index, id);
    }
    for (const NodeId id : scene.nodes()) {
        if (is_own(id) || std::ranges::count(asset.holders, id) > 0 ||
            std::ranges::none_of(scene.node(id).properties,
                                 std::bind_front(links_to_one_of, std::cref(names))))
            continue;
        for (Property& link : scene.edit(id).properties) link = by_reference(names, link);
    }

    for (int index = asset.first.index; const auto& old : asset.stage->nodes) {
        const NodeId id{index++};
        if (!scene.target_of(id)) {
            if (!old->id.empty()) edits_.push_back({old->id, old->where, true});
        } else if (scene.snapshot(id) != old) {
            Edit edit = edit_between(*old, scene.node(id), names);
            if (names.contains(id.index)) edit.id = names[id.index];
            if (!edit.given.empty() || !edit.unset.empty()) edits_.push_back(std::move(edit));
        }
    }
}

void StageEdits::repeat(SceneDescription& scene, Diagnostics& diagnostics) const {
    for (const Edit& edit : edits_) {
        const std::optional<NodeId> node = scene.find(edit.id);
        if (edit.is_removed) {
            if (node) scene.remove(*node);
        } else if (!node) {
            diagnostics.warn(edit.where,
                             "its edits are lost, since the stage was read again and no node has "
                             "its id",
                             Code::no_effect);
        } else {
            for (const std::string& name : edit.unset) scene.unset(*node, name);
            for (const Property& given : edit.given)
                scene.set(*node, given.name, given.value, given.where);
        }
    }
}

}  // namespace scrim::usd
