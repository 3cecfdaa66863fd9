#include "scene/accel/nearest_point.h"

#include "core/geometry/triangle.h"
#include "core/runtime/parallel.h"
#include "scene/accel/triangle_cluster.h"

namespace scrim {
namespace {

struct NearestSearch {
    const Mesh& mesh;
    Vec3f point;
    float least = infinity;
    PointOnMesh best{};

    void visit(const TriangleCluster& cluster) {
        if (cluster.children().empty()) return test(cluster.members());
        std::vector<std::pair<float, const TriangleCluster*>> children;
        children.reserve(cluster.children().size());
        for (const TriangleCluster& child : cluster.children())
            children.emplace_back(squared_length(point - child.box().nearest_to(point)), &child);
        std::ranges::sort(children);
        for (const auto& [distance, child] : children) {
            if (distance < least) visit(*child);
        }
    }

    /// It lies within a triangle, or on one of its edges.
    void test(std::span<const BoxedTriangle> members) {
        Int face = 0;
        for (int lane = 0; lane < lane_count; ++lane)
            face.set(lane, members[lane % members.size()].number);
        const Triangle triangle = Triangle::gather(mesh.vertices.data(), mesh.faces.data(), face);
        const Vec3 a = triangle.a.position - point, b = triangle.b.position - point,
                   c = triangle.c.position - point;
        const auto offer = [&](const Vec2& weights, Mask is_on_it) {
            const Float distance = squared_length(a + (b - a) * weights.x + (c - a) * weights.y);
            for_each_lane(is_on_it & (distance < least), [&](int lane) {
                if (distance[lane] >= least) return;
                least = distance[lane];
                best = {face[lane], {weights.x[lane], weights.y[lane]}};
            });
        };
        const auto along = [](const Vec3& from, const Vec3& to) {
            return saturate(dot(from, from - to) / squared_length(to - from));
        };
        const Vec2 foot = triangle.weights_of(point);
        offer(foot, (min(foot.x, foot.y) >= 0) & (foot.x + foot.y <= 1));
        offer({along(a, b), 0}, true);
        offer({0, along(a, c)}, true);
        offer({1 - along(b, c), along(b, c)}, true);
    }
};

}  // namespace

std::vector<PointOnMesh> nearest_points(const Mesh& mesh, std::span<const Vec3f> points) {
    std::vector<BoxedTriangle> faces(mesh.faces.size());
    for (int32_t face = 0; size_t(face) < faces.size(); ++face) {
        faces[face].number = face;
        for (const int32_t vertex : mesh.faces[face])
            faces[face].box.add(mesh.vertices[vertex].position);
    }
    const TriangleCluster root = TriangleCluster::tree_of(faces);
    std::vector<PointOnMesh> found(points.size());
    for_each_in_parallel(int(points.size()), [&](int index) {
        NearestSearch search{mesh, points[index]};
        search.visit(root);
        found[index] = search.best;
    });
    return found;
}

}  // namespace scrim
