// Many instances from one node: the points of a PLY file, or arrays in memory.
#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/formats/meshes/readers.h"
#include "scene/shapes/array_rows.h"
#include "scene/shapes/instance.h"

namespace scrim {
namespace {

InstanceRows rows_of_points(const Parameters& in, LoadedMesh points) {
    in.report(points.remarks);
    for (const char* name : {"scale", "orient", "velocity"}) {
        const auto parts = points.channel_counts.find(std::string("vertex_") + name);
        if (parts != points.channel_counts.end() && parts->second != 3)
            in.fail("filename", "needs x, y and z for its " + in_quotes(name));
    }
    InstanceRows rows;
    for (auto& [name, primvar] : points.primvars) {
        if (!primvar.is_per_face())
            rows.attributes[std::string(instance_prefix) + name.substr(name.find('_') + 1)] =
                std::move(primvar.values);
    }
    const auto column = [&](const char* name) {
        const auto found = rows.attributes.find(std::string(instance_prefix) + name);
        return found != rows.attributes.end() ? std::span<const Rgbf>(found->second)
                                              : std::span<const Rgbf>();
    };
    const auto scales = column("scale"), sizes = column("pscale"), axes = column("orient"),
               reals = column("orient_w");
    if (axes.size() != reals.size())
        in.fail("filename", "needs all of orient_x, orient_y, orient_z and orient_w, or none");
    if (points.has_normals && axes.empty())
        in.warn("filename", "has normals, which turn no instance; give it orient_x to orient_w");
    rows.transforms.reserve(points.vertices.size());
    for (size_t row = 0; row < points.vertices.size(); ++row) {
        const Transform turn =
            axes.empty() ? Transform{} : rotation_by(as_vector(axes[row]), reals[row].r);
        const Rgbf scale =
            (scales.empty() ? Rgbf(1) : scales[row]) * (sizes.empty() ? 1 : sizes[row].r);
        rows.transforms.push_back(
            {turn.x * scale.r, turn.y * scale.g, turn.z * scale.b, points.vertices[row].position});
    }
    std::ranges::transform(column("velocity"), std::back_inserter(rows.velocities),
                           [](const Rgbf& value) { return as_vector(value); });
    std::ranges::transform(column("prototype"), std::back_inserter(rows.prototypes), as_index);
    return rows;
}

struct InstanceArrays {
    explicit InstanceArrays(Parameters& in)
        : transforms(ArrayRows::floats(
              in, "transforms",
              "In place of a file: twelve numbers for each, the first three rows of its matrix.")),
          times(ArrayRows::floats(
              in, "transform_times",
              "The frames of keys. `transforms` then has all the copies for each in turn.")),
          velocities(
              ArrayRows::floats(in, "velocities", "Three for each: how far it moves in a frame.")),
          prototypes(ArrayRows::integers(in, "prototypes",
                                         "For each, which of the <ref>s it draws, from 0.")),
          attributes(ArrayRows::starting_with(in, instance_prefix, "One to three for each.")) {}

    InstanceRows read(const Parameters& in, size_t group_count) const {
        InstanceRows rows;
        rows.transforms = to_transforms(transforms.numbers(transforms.count(12), 12));
        if (times)
            std::ranges::copy(times.numbers(times.count(1), 1), std::back_inserter(rows.times));
        if (times &&
            (rows.size() * rows.times.size() != rows.transforms.size() ||
             std::ranges::adjacent_find(rows.times, std::greater_equal()) != rows.times.end()))
            in.fail("transform_times", R"(must ascend, and each needs as many "transforms")");
        const size_t count = rows.size();
        for (auto v = velocities ? velocities.numbers(count, 3) : std::span<const float>();
             !v.empty(); v = v.subspan(3))
            rows.velocities.emplace_back(v[0], v[1], v[2]);
        if (prototypes)
            std::ranges::copy(prototypes.indices(count, 1, group_count, "<ref>s"),
                              std::back_inserter(rows.prototypes));
        for (const ArrayRows& given : attributes)
            rows.attributes[given.name()] = given.colors(count);
        return rows;
    }

    ArrayRows transforms, times, velocities, prototypes;
    std::vector<ArrayRows> attributes;
};

void check_rows(const Parameters& in, const InstanceRows& rows, size_t group_count) {
    const char* source = in.has("filename") ? "filename" : "transforms";
    for (size_t row = 0; row < rows.size(); ++row) {
        if (!is_finite(rows.transforms[row]) ||
            (!rows.velocities.empty() && !is_finite(rows.velocities[row])))
            in.fail(source, "has a NaN or an infinity in point " + std::to_string(row));
        if (!rows.prototypes.empty() && size_t(rows.prototypes[row]) >= group_count)
            in.fail(source, "gives point " + std::to_string(row) + " the prototype " +
                                std::to_string(rows.prototypes[row]) + ", and there are " +
                                counted(group_count, "<ref>"));
    }
    if (group_count > 1 && rows.prototypes.empty() && !rows.transforms.empty())
        in.warn(source, "names no prototypes, so only the first <ref> is drawn");
}

ObjectPtr make_instances(Parameters& in) {
    const std::optional<std::string> path =
        in.optional_file("filename", "A PLY file with [a point for each](geometry.md#instances).");
    const InstanceArrays arrays(in);
    const auto instance = std::make_shared<Instance>(in);
    if (instance->groups.empty()) in.fail("needs a <ref> to a shapegroup");
    if (path.has_value() == bool(arrays.transforms))
        in.fail(R"(needs either "filename" or "transforms")");
    if (path &&
        (arrays.times || arrays.velocities || arrays.prototypes || !arrays.attributes.empty()))
        in.fail(R"(takes arrays only with "transforms")");
    instance->rows = in.retained<InstanceRows>({"to_world"}, [&] {
        return path ? rows_of_points(in,
                                     in.loading("filename", [&] { return read_ply_points(*path); }))
                    : arrays.read(in, instance->groups.size());
    });
    check_rows(in, *instance->rows, instance->groups.size());
    if (instance->rows->moves()) instance->timing = in.timing();
    return instance;
}

}  // namespace

extern const Plugin instances_plugin{
    "shape", "instances", "[Many copies](geometry.md#instances) of one or more shape groups.",
    make_instances};

}  // namespace scrim
