#include "scene/formats/usd/stage_edits.h"

#include <algorithm>

#include "scene/formats/usd/imported_stage.h"

namespace scrim::usd {

void StageEdits::collect(SceneDescription& scene, const ImportedAsset& asset) {
    const auto is_own = [&](NodeId id) {
        return id.index >= asset.first.index && id.index < asset.end.index;
    };
    std::map<int, std::string> names;
    for (const std::string& id : scene.ids()) {
        if (const NodeId node = scene.at(id); is_own(node)) names.emplace(node.index, id);
    }
    const auto links_to_named = [&](const Property& link) {
        const auto* target = std::get_if<NodeId>(&link.value);
        return target != nullptr && names.contains(target->index);
    };
    const auto by_reference = [&](Property link) {
        if (links_to_named(link)) link.value = Reference{names[std::get<NodeId>(link.value).index]};
        return link;
    };
    for (const NodeId id : scene.nodes()) {
        if (is_own(id) || std::ranges::count(asset.holders, id) > 0 ||
            std::ranges::none_of(scene.node(id).properties, links_to_named))
            continue;
        for (Property& link : scene.edit(id).properties) link = by_reference(link);
    }

    for (int index = asset.first.index; const auto& old : asset.stage->nodes) {
        const NodeId id{index++};
        if (!scene.target_of(id)) {
            if (!old->id.empty()) edits_.push_back({old->id, old->where, true});
            continue;
        }
        if (scene.snapshot(id) == old) continue;
        Edit edit{names[id.index], old->where};
        const std::vector<Property>& now = scene.node(id).properties;
        for (const Property& given : now) {
            const auto is_it = [&](const Property& read) {
                return read.name == given.name && read.value == given.value;
            };
            if (std::ranges::none_of(old->properties, is_it))
                edit.given.push_back(by_reference(given));
        }
        for (const Property& read : old->properties) {
            if (!read.name.empty() && std::ranges::count(now, read.name, &Property::name) == 0)
                edit.unset.push_back(read.name);
        }
        if (!edit.given.empty() || !edit.unset.empty()) edits_.push_back(std::move(edit));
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
