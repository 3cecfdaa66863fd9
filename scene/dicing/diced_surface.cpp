#include "scene/dicing/diced_surface.h"

#include "core/geometry/tangents.h"
#include "core/io/resources.h"

namespace scrim {
namespace {

using WeldMembers = std::span<const DicedMesh::Member>;

/// Lets `work` see each motion step as the meshes' own vertices, and then those themselves.
void in_each_pose(std::vector<Mesh>& parts, auto&& work) {
    size_t steps = 0;
    for (const Mesh& mesh : parts) steps = std::max(steps, mesh.motion_steps.size());
    for (size_t step = 0; step < steps; ++step) {
        const auto swap = [&] {
            for (Mesh& mesh : parts) {
                if (!mesh.motion_steps.empty()) std::swap(mesh.vertices, mesh.motion_steps[step]);
            }
        };
        swap();
        work();
        swap();
    }
    work();
}

/// Each side of a seam has moved by its own uvs, and they meet halfway.
void weld_positions(DicedMesh& diced) {
    diced.for_each_weld([&](WeldMembers members) {
        Vec3d sum(0, 0, 0);
        for (const auto& [part, vertex] : members)
            sum += Vec3d(diced.parts[part].vertices[vertex].position);
        for (const auto& [part, vertex] : members)
            diced.parts[part].vertices[vertex].position = Vec3f(sum / double(members.size()));
    });
}

/// They are smooth wherever the surface was before it moved.
void renew_normals(DicedMesh& diced) {
    for (Mesh& mesh : diced.parts) {
        for (Vertex& vertex : mesh.vertices) vertex.normal = {0, 0, 0};
        mesh.smooth_normals();
    }
    std::vector<std::pair<Vec3f, Vec3f>> normals;  // At rest, and now.
    diced.for_each_weld([&](WeldMembers members) {
        normals.clear();
        for (const auto& [part, vertex] : members)
            normals.emplace_back(rest_normal_of(diced.parts[part], vertex),
                                 diced.parts[part].vertices[vertex].normal);
        for (size_t own = 0; own < members.size(); ++own) {
            Vec3f sum(0, 0, 0);
            for (const auto& [rest, now] : normals)
                sum += dot(rest, normals[own].first) > 0.99F ? now : Vec3f(0, 0, 0);
            if (squared_length(sum) > 0)
                diced.parts[members[own].part].vertices[members[own].vertex].normal =
                    normalize(sum);
        }
    });
}

void shape_up(DicedMesh& diced, const DicingRecipe& recipe) {
    in_each_pose(diced.parts, [&] {
        for (Mesh& mesh : diced.parts) mesh.smooth_normals();
    });
    for (Mesh& mesh : diced.parts) {
        if (recipe.is_flipped) mesh.flip_normals();
        if (recipe.displacement) displace(recipe.displacement, mesh);
    }
    in_each_pose(diced.parts, [&] {
        weld_positions(diced);
        if (recipe.displacement) renew_normals(diced);
    });
}

ShapeGeometryPtr placed_in_world(Mesh mesh, const DicingRecipe& recipe) {
    const Transform& to_world = recipe.displacement.to_world;
    if (mesh.faces.empty())
        return std::make_shared<ShapeGeometry>(Mesh::point(to_world.origin), to_world);
    if (!recipe.has_bump) remove_rest_primvars(mesh);
    if (recipe.is_faceted) mesh.discard_normals();
    mesh.transform(to_world);
    if (to_world.determinant() < 0) {
        for (Face& face : mesh.faces) std::swap(face[1], face[2]);
    }
    if (recipe.has_smooth_tangents && !mesh.primvars.contains(tangent_primvar)) add_tangents(mesh);
    return std::make_shared<ShapeGeometry>(std::move(mesh), to_world);
}

bool is_within_reach(const Mesh& mesh) {
    return std::ranges::all_of(mesh.vertices, [](const Vertex& vertex) {
        return length(Vec3d(vertex.position)) < largest_coordinate;
    });
}

}  // namespace

std::vector<ShapeGeometryPtr> DicedSurface::make_parts(const DicingRate& whole_rate) const {
    DicedMesh diced = dice(cage->cage, whole_rate, recipe.materials, recipe.primvars);
    if (diced.parts[0].faces.size() > 1 << 20) release_free_memory();
    shape_up(diced, recipe);
    std::vector<ShapeGeometryPtr> parts;
    parts.reserve(diced.parts.size());
    for (Mesh& mesh : diced.parts) {
        parts.push_back(placed_in_world(std::move(mesh), recipe));
        if (!is_within_reach(*parts.back()->mesh()))
            throw InputError(where, "the displacement moves a point beyond 1e18");
    }
    return parts;
}

const std::vector<ShapeGeometryPtr>& DicedSurface::parts_at(const DicingRate& whole_rate) const {
    if (is_diced_at(whole_rate)) return cage->last_parts;
    cage->last_request.reset();
    cage->last_parts.clear();
    cage->last_parts = make_parts(whole_rate);
    cage->last_request.emplace(recipe, whole_rate);
    return cage->last_parts;
}

}  // namespace scrim
