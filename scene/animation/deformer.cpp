#include "scene/animation/deformer.h"

#include "core/plugin/values.h"

namespace scrim {
namespace {

size_t point_of(const Mesh& mesh, size_t vertex) {
    return mesh.points.empty() ? vertex : size_t(mesh.points[vertex]);
}

/// Calls `add(vertex, offset)`.
void morph(const ArrayRows& targets, std::span<const double> weights, const Mesh& mesh,
           size_t point_count, auto&& add) {
    if (!targets) return;
    const std::span<const float> all = targets.numbers(weights.size() * point_count, 3);
    for (size_t target = 0; target < weights.size(); ++target) {
        for (size_t vertex = 0; vertex < mesh.vertices.size() && weights[target] != 0; ++vertex) {
            const float* offset = &all[3 * (target * point_count + point_of(mesh, vertex))];
            add(vertex, Vec3f(offset[0], offset[1], offset[2]) * float(weights[target]));
        }
    }
}

std::vector<Transform> matrices_of(std::span<const double> numbers) {
    return to_transforms(std::vector<float>(numbers.begin(), numbers.end()));
}

}  // namespace

Deformer::Deformer(Parameters& in)
    : morph_positions_(ArrayRows::floats(
          in, "morph_positions", "For each morph target: three for each vertex, which are added.")),
      morph_normals_(ArrayRows::floats(in, "morph_normals", "The same for its normals.")),
      morph_tangents_(ArrayRows::floats(in, "morph_tangents", "The same for `vertex_tangent`.")),
      morph_weights_(in, "morph_weight", "For each key, a weight for each target."),
      joints_(ArrayRows::integers(in, "joints",
                                  "For each vertex, the same number of joints that it follows.")),
      joint_weights_(ArrayRows::floats(in, "joint_weights", "How much it follows each.")),
      joint_matrices_(in, "joint_matrix",
                      "For each key, twelve numbers for each joint. Within a `group`, a nested "
                      "`skeleton` gives them.") {
    if (bool(morph_positions_) != bool(morph_weights_) ||
        (!morph_positions_ && (morph_normals_ || morph_tangents_)))
        in.fail(R"(needs both "morph_positions" and "morph_weight_keys" to morph)");
    if (bool(joints_) != bool(joint_matrices_) || bool(joints_) != bool(joint_weights_))
        in.fail(R"(needs "joints", "joint_weights" and "joint_matrix_keys" for a skin)");
    if (joint_matrices_.width() % 12 != 0)
        in.fail("joint_matrix_keys", "must have twelve numbers for each joint");
}

Deformer::Pose Deformer::pose_at(double time) const {
    Pose pose;
    if (morph_weights_) pose.morph_weights = morph_weights_.at(time);
    if (joint_matrices_) pose.joint_matrices = joint_matrices_.at(time);
    return pose;
}

/// A map for each point. One without any weight goes with its first joint.
std::vector<Transform> Deformer::skin(size_t point_count, const Pose& pose) const {
    const std::vector<Transform> matrices = matrices_of(pose.joint_matrices);
    const size_t width = joints_.width_for(point_count);
    const auto joints = joints_.indices(point_count, width, matrices.size(), "joints");
    const auto weights = joint_weights_.numbers(point_count, width);
    std::vector<Transform> maps;
    maps.reserve(point_count);
    for (size_t first = 0; first < joints.size(); first += width) {
        Transform& map = maps.emplace_back(matrices[joints[first]]);
        float total = 0;
        for (size_t index = first; index < first + width; ++index) {
            if (weights[index] <= 0) continue;
            total += weights[index];
            map = blend(map, matrices[joints[index]], weights[index] / total);
        }
    }
    return maps;
}

std::vector<Vertex> Deformer::posed(const Mesh& rest, size_t point_count, const Pose& pose,
                                    std::span<Rgbf> tangents) const {
    std::vector<Vertex> vertices = rest.vertices;
    morph(morph_positions_, pose.morph_weights, rest, point_count,
          [&](size_t vertex, const Vec3f& offset) { vertices[vertex].position += offset; });
    morph(morph_normals_, pose.morph_weights, rest, point_count,
          [&](size_t vertex, const Vec3f& offset) { vertices[vertex].normal += offset; });
    if (!tangents.empty())
        morph(morph_tangents_, pose.morph_weights, rest, point_count,
              [&](size_t vertex, const Vec3f& offset) { tangents[vertex] += as_rgb(offset); });

    const std::vector<Transform> maps =
        joints_ ? skin(point_count, pose) : std::vector<Transform>();
    for (size_t index = 0; index < vertices.size(); ++index) {
        Vertex& vertex = vertices[index];
        if (!maps.empty()) {
            const Transform& map = maps[point_of(rest, index)];
            vertex.position = map.point(vertex.position);
            vertex.normal =
                cofactors_of(map).vector(vertex.normal) * std::copysign(1.F, map.determinant());
            if (!tangents.empty()) tangents[index] = as_rgb(map.vector(as_vector(tangents[index])));
        }
        vertex.normal = unit_or_zero(Vec3d(vertex.normal));
    }
    return vertices;
}

bool Deformer::is_mostly_mirrored(size_t point_count, const Pose& pose) const {
    const auto mirrors = [](const Transform& map) { return map.determinant() < 0; };
    return std::ranges::any_of(matrices_of(pose.joint_matrices), mirrors) &&
           2 * size_t(std::ranges::count_if(skin(point_count, pose), mirrors)) > point_count;
}

void Deformer::apply(Mesh& mesh, size_t point_count, const Timing& timing) const {
    const double middle = 0.5 * (timing.open() + timing.close());
    const Pose now = pose_at(middle);
    std::span<Rgbf> tangents;
    if (mesh.primvars.contains("vertex_tangent")) tangents = mesh.primvars["vertex_tangent"].values;
    std::vector<Vertex> vertices = posed(mesh, point_count, now, tangents);

    const std::vector<double> times = shutter_times(timing, 4);
    if (std::ranges::any_of(times, [&](double time) { return pose_at(time) != now; })) {
        for (const double time : times)
            mesh.motion_steps.push_back(posed(mesh, point_count, pose_at(time)));
    }
    if (timing.needs_next_frame) {
        const std::vector<Vertex> next = posed(mesh, point_count, pose_at(middle + 1));
        Primvar& steps = mesh.primvars[deformation_primvar] = {.is_vector = true};
        for (size_t index = 0; index < vertices.size(); ++index)
            steps.values.push_back(as_rgb(next[index].position - vertices[index].position));
    }
    mesh.vertices = std::move(vertices);

    // A skeleton that is placed as its mirror image would turn the mesh inside out.
    if (!is_mostly_mirrored(point_count, now)) return;
    mesh.reverse_winding();
    if (mesh.primvars.contains("vertex_tangent_w")) {
        for (Rgbf& handedness : mesh.primvars["vertex_tangent_w"].values) handedness *= -1;
    }
}

std::vector<double> shutter_times(const Timing& timing, int intervals) {
    const double length = timing.close() - timing.open();
    const int count = intervals * int(std::min(std::ceil(length), 8.0));
    std::vector<double> times{timing.open()};
    for (int step = 1; step <= count; ++step)
        times.push_back(std::lerp(timing.open(), timing.close(), double(step) / count));
    return times;
}

}  // namespace scrim
