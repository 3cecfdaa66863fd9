#include "scene/accel/triangle_tree.h"

#include "core/sampling/warp.h"
#include "scene/accel/accelerator.h"
#include "tests/support/statistics.h"

namespace scrim {
namespace {

/// The n-th mesh has the ray mask 2ⁿ. Embree traces them if they are in an instance.
Geometry world_of(const std::vector<Mesh>& meshes, bool is_instanced = false) {
    Geometry geometry;
    geometry.start_group();
    if (is_instanced) geometry.start_group();
    for (const Mesh& mesh : meshes) {
        geometry.add(std::make_shared<Mesh>(mesh));
        geometry.ray_mask.push_back(1 << geometry.ray_mask.size());
    }
    InstanceList instances;
    if (is_instanced) instances.add(1, Motion());
    geometry.set_instances(instances);
    return geometry;
}

void add_loose_triangle(Mesh& mesh, const std::array<Vec3f, 3>& corners) {
    const int first = int(mesh.vertices.size());
    for (const Vec3f& corner : corners) mesh.vertices.push_back({corner});
    mesh.faces.push_back({first, first + 1, first + 2});
}

/// Triangles of very different sizes, around the unit cube.
Mesh confetti(int count, Random& random) {
    Mesh mesh;
    for (int index = 0; index < count; ++index) {
        const Vec3f centre = lane_of(random.next3(), 0);
        const Vec3 corners =
            square_to_sphere(random.next3().xy()) * (0.6F / std::sqrt(1.F + float(index))) + centre;
        add_loose_triangle(mesh, {lane_of(corners, 0), lane_of(corners, 1), lane_of(corners, 2)});
    }
    return mesh;
}

TEST(TriangleTree, FindsTheHitsThatEmbreeFinds) {
    Random random(1);
    const std::vector meshes{confetti(6000, random), confetti(500, random)};
    const Geometry still = world_of(meshes), instanced = world_of(meshes, true);
    const Accelerator ours(still, false), embree(instanced, true);

    constexpr int rays = 100'000;
    int hits = 0, disagreements = 0;
    for (int drawn = 0; drawn < rays; drawn += lane_count) {
        const Vec3 anywhere = square_to_sphere(random.next3().xy());
        const Ray ray{random.next3(), select(random.next() < 0.2F, Vec3(0, -1, 0), anywhere),
                      select(random.next() < 0.5F, random.next(), infinity), 0};
        const Mask active = random.next() < 0.9F;
        const Int mask = embree.supports_ray_masks() ? Int(random.next() * 4) : 3;
        const Hit a = ours.intersect(ray, active, Accelerator::Bundle::scattered, mask);
        const Hit b = embree.intersect(ray, active, Accelerator::Bundle::scattered, mask);
        const Mask is_hit = a.shape >= 0;
        const Mask is_same_point =
            (a.primitive == b.primitive) & (abs(a.distance - b.distance) < 1e-4F) &
            (abs(a.local.x - b.local.x) + abs(a.local.y - b.local.y) < 0.01F);
        disagreements += count((a.shape != b.shape) | (is_hit & ~is_same_point));
        disagreements += count(ours.is_occluded(ray, active, mask) ^ is_hit);
        hits += count(is_hit);

        const auto count_all = [&](const Accelerator& accelerator) {
            Int crossings = 0;
            accelerator.is_occluded(ray, active, mask, [&](const Hit& hit, Mask lanes) -> Mask {
                crossings += where(lanes, hit.primitive + 1);
                return false;
            });
            return crossings;
        };
        disagreements += count(count_all(ours) != count_all(embree));
    }
    EXPECT_LE(disagreements, 10);  // Rounding decides for rays within a few floats of an edge.
    EXPECT_GT(hits, rays / 10);
}

TEST(TriangleTree, LetsNoRayThroughAVertexOrAnEdge) {
    constexpr int side = 40;
    Random random(1);
    for (const float roughness : {0.F, 0.003F}) {
        Mesh sheet;
        for (int y = 0; y <= side; ++y) {
            for (int x = 0; x <= side; ++x) {
                sheet.vertices.push_back(
                    {{float(x) / side, float(y) / side, roughness * random.next()[0]}});
                const int last = int(sheet.vertices.size()) - 1;
                if (x > 0 && y > 0)
                    sheet.add_polygon(std::array{last, last - 1, last - side - 2, last - side - 1});
            }
        }
        const TriangleTree tree(world_of({sheet}));
        for (int drawn = 0; drawn < 200'000; drawn += lane_count) {
            const auto inner = [&] { return 2 + Int(random.next() * (side - 4)); };
            const Int vertex = inner() * (side + 1) + inner();
            const auto position = [&](Int index) {
                return gather_record<BasicVertex<Float>>(sheet.vertices.data(), index).position;
            };
            const Vec3 target = mix(position(vertex), position(vertex + 1),
                                    where(random.next() < 0.5F, random.next()));
            const Vec3 above =
                select(random.next() < 0.2F, Vec3(0, 0, 1), random.next3() + Vec3(-0.5F, -0.5F, 1));
            const Ray ray{target + above, -normalize(above), infinity, 0};
            ASSERT_TRUE(all(tree.intersect(ray, true, 1).shape == 0));
            ASSERT_TRUE(all(tree.is_occluded(ray, true, 1, nullptr)));
        }
    }
}

TEST(TriangleTree, TakesTrianglesThatNoPlanePartsEvenly) {
    Mesh pile;
    for (int power = -400; power < 400; ++power) {
        const float size = std::exp2(0.07F * float(power));
        for (int copy = 0; copy < 20; ++copy)
            add_loose_triangle(pile,
                               {Vec3f(-size, -size, size), {size, -size, size}, {0, size, size}});
    }
    const TriangleTree tree(world_of({pile}));
    const Hit hit = tree.intersect({{0, 0, 1.01F}, {0, 0, 1}, infinity, 0}, true, 1);
    EXPECT_EQ(hit.primitive[0] / 20, 401);
    int crossings = 0;
    const HitFilter counts = [&](const Hit&, Mask) -> Mask { return ++crossings < 0; };
    tree.is_occluded({{0, 0, 0}, {0, 0, 1}, infinity, 0}, first_lanes(1), 1, &counts);
    EXPECT_EQ(crossings, int(pile.faces.size()));
}

}  // namespace
}  // namespace scrim
