#include "scene/shapes/group.h"

#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/shapes/array_rows.h"

namespace scrim {
namespace {

Vec3d vector_at(const Track& track, double time) {
    const std::vector<double> values = track.at(time);
    return {values[0], values[1], values[2]};
}

}  // namespace

Group::Group(Parameters& in)
    : to_world_(in.keyframes("to_world", "Places all that it holds, after any keys below.")),
      translation_(in, "translation", "Three numbers for each key."),
      rotation_(in, "rotation", "A quaternion for each key, as x, y, z and w."),
      scale_(in, "scale", "Three numbers for each key. It scales, then turns, then moves.") {
    if (const Array* copies = in.array<float>(
            "transforms", "Draws the shapes that it holds itself once for each twelve numbers."))
        copies_ = *copies;
    in.children<Object>("shape", "Its shapes, groups, lights and sensors.");
    in.names_from("", "any", "Any other parameter goes to all of those that have it.");
    if (translation_ && translation_.width() != 3)
        in.fail("translation_keys", "must have three numbers each");
    if (rotation_ && rotation_.width() != 4)
        in.fail("rotation_keys", "must have four numbers each");
    if (scale_ && scale_.width() != 3) in.fail("scale_keys", "must have three numbers each");
}

PreciseTransform Group::transform_at(double time) const {
    PreciseTransform map = scrim::transform_at(to_world_, time).as<double>();
    if (translation_) map = map * translation(vector_at(translation_, time));
    if (rotation_) map = map * rotation_.rotation_at(time);
    if (scale_) map = map * scaling(vector_at(scale_, time));
    return map;
}

std::vector<double> Group::times() const {
    std::vector<double> times;
    if (to_world_.size() > 1) times = {to_world_.front().time, to_world_.back().time};
    for (const Track* track : {&translation_, &rotation_, &scale_}) {
        if (!track->times().empty())
            times.insert(times.end(), {track->times().front(), track->times().back()});
    }
    return times;
}

Skeleton::Skeleton(Parameters& in) {
    const ArrayRows given = ArrayRows::floats(
        in, "inverse_binds", "Twelve numbers for each joint, which take the mesh into its space.");
    in.children<Object>("shape", "Its joints, which are groups of the same hierarchy as the mesh.");
    if (given) inverse_binds = to_transforms(given.numbers(given.count(12), 12));
}

bool is_group(const Node& node) {
    const auto is_type = [&](const char* type) { return same_name(node.type, type); };
    return node.kind == "shape" && std::ranges::any_of(std::array{"group", "gltf", "usd"}, is_type);
}

extern const Plugin group_plugin{
    "shape", "group", "Shapes, lights and sensors that [move together](geometry.md#groups).",
    construct<Group>};
extern const Plugin skeleton_plugin{"skeleton", "skeleton", "The joints that a `mesh` follows.",
                                    construct<Skeleton>};

}  // namespace scrim
