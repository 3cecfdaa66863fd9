#include "scene/formats/gltf/animations.h"

#include "core/io/text.h"

namespace scrim::gltf {

void Keys::write(NodeWriter& out, NodeId node, const std::string& name) const {
    out.set(node, name + "_keys", values);
    if (!times) return;
    out.set(node, name + "_times", *times);
    out.set(node, name + "_interpolation", interpolation);
}

// Blender writes an animation for each object, and all are meant to play.
Animations::Animations(Accessors& accessors, const std::string& wanted, float frames_per_second,
                       bool is_still)
    : accessors_(accessors), frames_per_second_(frames_per_second) {
    const Json all = accessors.document()["animations"];
    if (!wanted.empty()) {
        if (wanted != "none") samplers_ = samplers_in(all.at(all.find_named(wanted)));
        return;
    }
    for (const Json& animation : all.items()) {
        Samplers own = samplers_in(animation);
        const auto is_taken = [&](const auto& entry) { return samplers_.contains(entry.first); };
        if (std::ranges::any_of(own, is_taken)) {
            alternatives_ = all.names();
            samplers_ = is_still ? Samplers() : samplers_in(all.at(0));
            return;
        }
        samplers_.merge(own);
    }
}

/// A channel without a node belongs to an extension, which has had its warning.
Animations::Samplers Animations::samplers_in(const Json& animation) const {
    Samplers samplers;
    for (const Json& channel : animation["channels"].items()) {
        const Json target = channel["target"];
        if (!target["node"]) continue;
        target["path"].choice({"translation", "rotation", "scale", "weights"});
        samplers.emplace(std::pair(target["node"].index_in(accessors_.document()["nodes"]),
                                   target["path"].text()),
                         channel["sampler"].item_of(animation["samplers"]));
    }
    return samplers;
}

/// A key that is meant for a whole frame must not miss it by rounding, or a step would come late.
const Array& Animations::frames_of(const Json& input) {
    if (const auto found = frames_.find(input.count()); found != frames_.end())
        return found->second;
    const Array seconds = accessors_.floats(input, {"SCALAR"});
    if (!std::ranges::is_sorted(seconds.floats())) input.fail("has times that do not ascend");
    std::vector<float> frames;
    for (const float time : seconds.floats()) {
        const float frame = std::clamp(time, -1e9F, 1e9F) * frames_per_second_,
                    whole = std::round(frame);
        frames.push_back(std::abs(frame - whole) < 1e-3F ? whole : frame);
    }
    return frames_.emplace(input.count(), Array(std::move(frames))).first->second;
}

Keys Animations::keys_of(size_t node, const std::string& path, size_t width) {
    const Json& sampler = samplers_.at({node, path});
    const size_t interpolation = sampler["interpolation"].choice({"LINEAR", "STEP", "CUBICSPLINE"});
    const bool is_cubic = interpolation == 2;
    const std::string_view type = path == "weights" ? "SCALAR" : width == 3 ? "VEC3" : "VEC4";
    Keys keys{accessors_.floats(sampler["output"], {type}), frames_of(sampler["input"]),
              std::array{"linear", "step", "cubic"}[interpolation]};
    const std::span<const float> given = keys.values.floats();
    const size_t needed = rows_of(*keys.times) * width * (is_cubic ? 3 : 1);
    if (given.size() != needed)
        sampler["output"].fail("has " + counted(given.size(), "number") + ", and its input needs " +
                               std::to_string(needed));
    // Each node's keys are gone through, whether or not it shares them.
    accessors_.document().reserve(double(given.size_bytes()), sampler);
    if (!is_cubic) return keys;

    std::vector<float> values(given.begin(), given.end());
    for (size_t index = 0; index < values.size(); ++index) {
        if (index / width % 3 != 1) values[index] /= frames_per_second_;  // A slope.
    }
    keys.values = Array(std::move(values));
    return keys;
}

}  // namespace scrim::gltf
