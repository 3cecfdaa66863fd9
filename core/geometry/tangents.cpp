#include "core/geometry/tangents.h"

#include <tuple>

#include "core/geometry/duplicates.h"

namespace scrim {
namespace {

Vec3d direction_of(const Vec3d& v) { return squared_length(v) > 0 ? normalize(v) : v; }

struct CornerFrame {
    Vec3d normal;
    float handedness;
    Vec3d forwards, backwards, along_u;

    /// As long as the corner's angle.
    Vec3d tangent() const {
        const auto in_plane = [&](const Vec3d& v) {
            return direction_of(v - normal * dot(normal, v));
        };
        return in_plane(along_u) *
               std::acos(std::clamp(dot(in_plane(forwards), in_plane(backwards)), -1.0, 1.0));
    }
};

CornerFrame frame_at(const Mesh& mesh, const Face& face, int corner) {
    const Vertex &own = mesh.vertices[face[corner]], &next = mesh.vertices[face[(corner + 1) % 3]],
                 &previous = mesh.vertices[face[(corner + 2) % 3]];
    const Vec3d forwards(next.position - own.position), backwards(previous.position - own.position);
    const Vec3d across = cross(forwards, backwards);
    const Vec3d normal = direction_of(squared_length(own.normal) > 0 ? Vec3d(own.normal) : across);

    const Vec2f a = next.uv - own.uv, b = previous.uv - own.uv;
    const double uv_area = double(a.x) * b.y - double(a.y) * b.x;
    const Vec3d along_u =
        uv_area == 0 ? Vec3d(0, 0, 0) : (forwards * b.y - backwards * a.y) / uv_area;
    const bool is_mirrored = (uv_area * dot(across, normal) < 0) != mesh.has_flipped_v;
    return {normal, is_mirrored ? -1.F : 1.F, forwards, backwards, along_u};
}

/// Normals that only rounding parts share these.
std::array<uint32_t, 3> coarse_bits_of(const Vec3d& normal) {
    const auto coarse = [](double x) { return std::round(float(x) * 4096); };
    return bits_of({coarse(normal.x), coarse(normal.y), coarse(normal.z)});
}

}  // namespace

Tangents tangents_of(const Mesh& mesh) {
    const size_t count = mesh.vertices.size();
    std::vector<Vec3f> sums(count, {0, 0, 0});
    std::vector<std::array<uint32_t, 3>> normals(count);
    std::vector<Rgbf> handedness(count, Rgbf(1));
    for (const Face& face : mesh.faces) {
        for (int corner = 0; corner < 3; ++corner) {
            const CornerFrame frame = frame_at(mesh, face, corner);
            const Vec3d tangent = frame.tangent();
            if (squared_length(tangent) == 0) continue;
            sums[face[corner]] += Vec3f(tangent);
            normals[face[corner]] = coarse_bits_of(frame.normal);
            handedness[face[corner]] = Rgbf(frame.handedness);
        }
    }
    const std::vector<int32_t> firsts = first_with_same(count, [&](int32_t index) {
        const Vertex& vertex = mesh.vertices[index];
        return std::tuple(bits_of(vertex.position), normals[index],
                          bits_of({vertex.uv.x, vertex.uv.y, handedness[index].r}));
    });
    for (size_t index = 0; index < count; ++index) {
        if (size_t(firsts[index]) != index) sums[firsts[index]] += sums[index];
    }
    std::vector<Rgbf> tangents;
    tangents.reserve(count);
    for (const int32_t first : firsts)
        tangents.push_back(as_rgb(Vec3f(direction_of(Vec3d(sums[first])))));
    return {{.values = std::move(tangents), .is_vector = true}, {.values = std::move(handedness)}};
}

void add_tangents(Mesh& mesh) {
    mesh.split_vertices([&](size_t face, int corner) {
        const CornerFrame frame = frame_at(mesh, mesh.faces[face], corner);
        uint64_t key = frame.handedness < 0 ? 1 : 0;
        for (const uint32_t bits : coarse_bits_of(frame.normal)) key = key * 0x100000001b3U + bits;
        return key;
    });
    auto [tangents, handedness] = tangents_of(mesh);
    mesh.primvars[tangent_primvar] = std::move(tangents);
    mesh.primvars[handedness_primvar] = std::move(handedness);
}

void adopt_tangents(Mesh& mesh) {
    const auto given = mesh.primvars.find("vertex_tangent"),
               signs = mesh.primvars.find("vertex_tangent_w");
    if (given == mesh.primvars.end()) return;
    Primvar handedness = signs != mesh.primvars.end()
                             ? signs->second
                             : Primvar{Primvar::Interpolation::constant, {Rgbf(1)}};
    mesh.primvars[tangent_primvar] = {Primvar::Interpolation::varying, given->second.values, true};
    mesh.primvars[handedness_primvar] = std::move(handedness);
}

}  // namespace scrim
