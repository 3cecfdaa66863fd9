#include "core/geometry/mesh.h"

#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>

#include "core/runtime/parallel.h"

namespace scrim {
namespace {

/// The face's normal, times its angle at that corner.
Vec3f weighted_normal(const Mesh& mesh, const Face& face, int corner) {
    const Vec3f& position = mesh.vertices[face[corner]].position;
    const Vec3d to_next(mesh.vertices[face[(corner + 1) % 3]].position - position);
    const Vec3d to_previous(mesh.vertices[face[(corner + 2) % 3]].position - position);
    const Vec3d across = cross(to_next, to_previous);
    return unit_or_zero(across) * float(std::atan2(length(across), dot(to_next, to_previous)));
}

template <class T>
std::vector<T> picked(const std::vector<T>& all, std::span<const int32_t> sources) {
    std::vector<T> some;
    some.reserve(sources.size());
    for (const int32_t source : sources) some.push_back(all[source]);
    return some;
}

void copy_vertices(const Mesh& from, const std::vector<int32_t>& sources, Mesh& to) {
    to.vertices = picked(from.vertices, sources);
    to.motion_steps.resize(from.motion_steps.size());
    for (size_t step = 0; step < from.motion_steps.size(); ++step)
        to.motion_steps[step] = picked(from.motion_steps[step], sources);
    if (!from.points.empty()) to.points = picked(from.points, sources);
    for (const auto& [name, primvar] : from.primvars) {
        if (primvar.is_per_vertex())
            to.primvars[name] = {primvar.interpolation, picked(primvar.values, sources),
                                 primvar.is_vector};
    }
}

void swap_handedness(Mesh& mesh) {
    if (!mesh.primvars.contains(handedness_primvar)) return;
    for (Rgbf& value : mesh.primvars[handedness_primvar].values) value *= -1;
}

}  // namespace

Mesh Mesh::point(const Vec3f& position) {
    return {std::vector(3, Vertex{position, {0, 0, 0}, {0, 0}}), {{0, 1, 2}}};
}

void Mesh::add_polygon(std::span<const int32_t> corners) {
    for (size_t last = 2; last < corners.size(); ++last) {
        if (last > 2) {
            continues_polygon.resize(faces.size());
            continues_polygon.push_back(true);
        }
        faces.push_back({corners[0], corners[last - 1], corners[last]});
    }
}

void Mesh::split_vertices(const std::function<uint64_t(size_t, int)>& key_of) {
    std::vector<std::optional<uint64_t>> first_keys(vertices.size());
    std::map<std::pair<int32_t, uint64_t>, int32_t> copies;
    std::vector<int32_t> sources(vertices.size());
    std::iota(sources.begin(), sources.end(), 0);
    for (size_t face = 0; face < faces.size(); ++face) {
        const std::array keys{key_of(face, 0), key_of(face, 1), key_of(face, 2)};
        for (int corner = 0; corner < 3; ++corner) {
            const uint64_t key = keys[corner];
            int32_t& vertex = faces[face][corner];
            if (!first_keys[vertex]) first_keys[vertex] = key;
            if (first_keys[vertex] == key) continue;
            const auto [copy, is_new] = copies.try_emplace({vertex, key}, int32_t(sources.size()));
            if (is_new) sources.push_back(vertex);
            vertex = copy->second;
        }
    }
    if (!copies.empty()) copy_vertices(*this, sources, *this);
}

void Mesh::transform(const Transform& to_world) {
    // Cofactors are the inverse transpose up to a factor, and exist for a flattening map too.
    const PreciseTransform m = to_world.as<double>();
    const PreciseTransform cofactors = cofactors_of(m);
    const double side = m.determinant() < 0 ? -1 : 1;
    for_each_pose([&](std::vector<Vertex>& pose) {
        for (Vertex& vertex : pose) {
            vertex.position = Vec3f(m.point(Vec3d(vertex.position)));
            if (has_normals)
                vertex.normal = unit_or_zero(cofactors.vector(Vec3d(vertex.normal)) * side);
        }
    });
    for (auto& [name, primvar] : primvars) {
        if (!primvar.is_vector) continue;
        for (Rgbf& value : primvar.values) value = as_rgb(to_world.vector(as_vector(value)));
    }
    if (side < 0) swap_handedness(*this);
}

void Mesh::smooth_normals() {
    const auto lacks_normal = [](const Vertex& vertex) {
        return squared_length(vertex.normal) == 0;
    };
    has_normals = true;
    if (std::ranges::none_of(vertices, lacks_normal)) return;
    std::vector<Vec3f> sums(vertices.size(), {0, 0, 0});
    // Threads find the terms, which are added in order.
    constexpr size_t faces_in_block = 1 << 16, faces_in_task = 1 << 10;
    std::vector<Vec3f> terms(3 * std::min(faces.size(), faces_in_block));
    for (size_t first = 0; first < faces.size(); first += faces_in_block) {
        const std::span<const Face> block =
            std::span(faces).subspan(first, std::min(faces.size() - first, faces_in_block));
        for_each_run_in_parallel(3 * int(block.size()), 3 * faces_in_task, [&](int start, int end) {
            for (int term = start; term < end; ++term)
                terms[term] = weighted_normal(*this, block[term / 3], term % 3);
        });
        for (size_t term = 0; term < 3 * block.size(); ++term)
            sums[block[term / 3][term % 3]] += terms[term];
    }
    for (size_t index = 0; index < vertices.size(); ++index) {
        if (lacks_normal(vertices[index]))
            vertices[index].normal = unit_or_zero(Vec3d(sums[index]));
    }
}

void Mesh::crease(float degrees) {
    std::map<std::array<uint32_t, 3>, std::vector<Vec3f>> around;
    const auto place_of = [&](int32_t vertex) {
        return std::bit_cast<std::array<uint32_t, 3>>(vertices[vertex].position + Vec3f(0, 0, 0));
    };
    for (const Face& face : faces) {
        for (int corner = 0; corner < 3; ++corner)
            around[place_of(face[corner])].push_back(weighted_normal(*this, face, corner));
    }
    const float least_cosine = std::cos(radians(degrees)) - 1e-6F;
    std::vector<int32_t> sources;
    std::vector<Vec3f> normals;
    for (Face& face : faces) {
        const Vec3f own = unit_or_zero(Vec3d(weighted_normal(*this, face, 0)));
        for (int32_t& vertex : face) {
            Vec3f sum{0, 0, 0};
            for (const Vec3f& other : around[place_of(vertex)]) {
                if (dot(own, other) >= least_cosine * length(other)) sum += other;
            }
            normals.push_back(unit_or_zero(Vec3d(sum)));
            sources.push_back(std::exchange(vertex, int32_t(sources.size())));
        }
    }
    copy_vertices(Mesh(*this), sources, *this);
    for (size_t index = 0; index < normals.size(); ++index) vertices[index].normal = normals[index];
    has_normals = true;
}

Mesh Mesh::part(std::span<const int32_t> chosen_faces) const {
    Mesh piece{.faces = picked(faces, chosen_faces),
               .has_normals = has_normals,
               .has_uvs = has_uvs,
               .has_flipped_v = has_flipped_v};
    for (const int32_t face : chosen_faces)
        piece.continues_polygon.push_back(size_t(face) < continues_polygon.size() &&
                                          continues_polygon[face]);
    for (const auto& [name, primvar] : primvars) {
        if (primvar.is_per_vertex()) continue;
        piece.primvars[name] = {
            primvar.interpolation,
            primvar.is_per_face() ? picked(primvar.values, chosen_faces) : primvar.values,
            primvar.is_vector};
    }
    std::unordered_map<int32_t, int32_t> numbers;
    std::vector<int32_t> sources;
    for (Face& face : piece.faces) {
        for (int32_t& vertex : face) {
            const auto [entry, is_new] = numbers.emplace(vertex, int32_t(sources.size()));
            if (is_new) sources.push_back(vertex);
            vertex = entry->second;
        }
    }
    copy_vertices(*this, sources, piece);
    return piece;
}

void Mesh::append(const Mesh& other) {
    const auto extend = [](auto& all, const auto& more) {
        all.insert(all.end(), more.begin(), more.end());
    };
    const auto first = int32_t(vertices.size());
    for (const auto& [a, b, c] : other.faces) faces.push_back({first + a, first + b, first + c});
    extend(vertices, other.vertices);
    motion_steps.resize(other.motion_steps.size());
    for (size_t step = 0; step < motion_steps.size(); ++step)
        extend(motion_steps[step], other.motion_steps[step]);
    for (const auto& [name, primvar] : other.primvars) {
        const auto [own, is_new] = primvars.try_emplace(name, primvar);
        if (!is_new && primvar.interpolation != Primvar::Interpolation::constant)
            extend(own->second.values, primvar.values);
    }
}

void Mesh::discard_normals() {
    for_each_pose([](std::vector<Vertex>& pose) {
        for (Vertex& vertex : pose) vertex.normal = {0, 0, 0};
    });
    has_normals = false;
}

void Mesh::reverse_winding() {
    for (Face& face : faces) std::swap(face[1], face[2]);
}

void Mesh::flip_normals() {
    reverse_winding();
    for_each_pose([](std::vector<Vertex>& pose) {
        for (Vertex& vertex : pose) vertex.normal = -vertex.normal;
    });
    swap_handedness(*this);
}

Vec3d Mesh::across(const Face& face) const {
    const Vec3f corner = vertices[face[0]].position;
    return cross(Vec3d(vertices[face[1]].position - corner),
                 Vec3d(vertices[face[2]].position - corner));
}

float Mesh::area_of(const Face& face) const { return float(0.5 * length(across(face))); }

}  // namespace scrim
