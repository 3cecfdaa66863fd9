#include "core/sampling/warp.h"
#include "scene/accel/strand_tree.h"
#include "scrim/session.h"
#include "tests/support/blocks.h"

namespace scrim {
namespace {

Vec3f first_of(const Vec3& v) { return lane_of(v, 0); }

/// Strands that kink, taper, swell faster than they advance, and repeat points.
Curves tangle(int strands, float thickness) {
    Random random(1);
    Curves curves;
    for (int strand = 0; strand < strands; ++strand) {
        std::vector<Curves::Point> points{{first_of(random.next3()), thickness}};
        for (const float stride : {0.3F, 0.F, 0.3F, thickness / 4, 0.3F}) {
            const Vec3f way = first_of(square_to_sphere(random.next3().xy())) * stride;
            points.push_back({points.back().position + way,
                              stride > 0 ? thickness * random.next()[0] : points.back().radius});
        }
        curves.add_strand(points);
    }
    return curves;
}

/// How far a point is outside the strands, by a search over the spheres of each segment.
double clearance(const Curves& curves, const Vec3d& point) {
    double least = infinity;
    for (const int first : curves.first_points) {
        const Curves::Point &a = curves.points[first], &b = curves.points[first + 1];
        const auto gap = [&](double t) {
            return length(mix(Vec3d(a.position), Vec3d(b.position), t) - point) -
                   mix<double>(a.radius, b.radius, t);
        };
        if (gap(0.5) - 0.2 - curves.largest_radius > least) continue;
        double low = 0, high = 1;
        for (int step = 0; step < 32; ++step) {
            const double left = mix(low, high, 0.4), right = mix(low, high, 0.6);
            gap(left) < gap(right) ? high = right : low = left;
        }
        least = std::min(least, gap(low));
    }
    return least;
}

/// Sphere tracing (Hart 1996).
double distance_to(const Curves& curves, const Vec3d& origin, const Vec3d& direction, double far) {
    double distance = 0;
    while (distance < far) {
        const double step = clearance(curves, origin + direction * distance);
        if (step < 1e-6) return distance;
        distance += step;
    }
    return far;
}

TEST(StrandTree, FindsTheHitsThatSphereTracingFinds) {
    for (const int strands : {1, 60}) {
        const Curves curves = tangle(strands, 0.05F);
        const StrandTree tree(curves.joints());
        Random random(2);
        int hits = 0;
        for (int drawn = 0; drawn < 480; drawn += lane_count) {
            const Vec3 direction = square_to_sphere(random.next3().xy());
            const Int aim = Int(random.next() * int(curves.points.size()));
            const Vec3 origin =
                gather_record<Curves::BasicPoint<Float>>(curves.points.data(), aim).position +
                (random.next3() - Vec3(0.5F, 0.5F, 0.5F)) * 0.1F - direction * 0.6F;
            const auto trace = [&](RayQuery query) {
                return tree.intersect(origin, direction * 2, 0.5F, true, query);
            };
            const StrandTree::Crossing crossing = trace(RayQuery::nearest);
            EXPECT_TRUE(none(trace(RayQuery::any).found ^ crossing.found));
            const Float distance = select(crossing.found, 2 * crossing.distance, 1);
            const Surface surface =
                curves.surface_at(where(crossing.found, crossing.segment),
                                  Curves::local_of(crossing.along, crossing.normal));
            EXPECT_TRUE(none(crossing.found &
                             (length(origin + direction * distance - surface.position) > 1e-4F)));
            for (int lane = 0; lane < lane_count; ++lane) {
                const Vec3d from(origin.x[lane], origin.y[lane], origin.z[lane]);
                if (clearance(curves, from) < 0) continue;
                const Vec3d way(direction.x[lane], direction.y[lane], direction.z[lane]);
                EXPECT_NEAR(distance[lane], distance_to(curves, from, way, 1), 1e-3);
                hits += int{crossing.found[lane]};
            }
        }
        EXPECT_GT(hits, 100);
    }
}

TEST(StrandTree, ARayInsideAStrandMeetsNoJoint) {
    std::vector<Curves::Point> points;
    for (const float y : {0.F, 1.F, 1.F, 1.02F, 2.F, 3.F})
        points.push_back({{0.1F * y * y, y, 0}, 0.3F - 0.05F * y});
    Curves curves;
    curves.add_strand(points);
    const StrandTree tree(curves.joints());
    const auto depth_of = [&](const Vec3& point) {
        Float depth = -infinity;
        for (size_t index = 1; index < points.size(); ++index) {
            const Curves::Point &from = points[index - 1], &to = points[index];
            for (int step = 0; step <= 200; ++step) {
                const float along = float(step) / 200;
                const Vec3 centre = from.position + (to.position - from.position) * along;
                depth = max(depth, from.radius + (to.radius - from.radius) * along -
                                       length(point - centre));
            }
        }
        return depth;
    };
    Random random(1);
    for (int drawn = 0; drawn < 20'000; drawn += lane_count) {
        const Vec3 origin = Vec3(0.1F, 1, 0) + square_to_sphere(random.next3().xy()) * 0.2F +
                            Vec3(0, random.next() * -0.4F, 0);
        const Vec3 way = square_to_sphere(random.next3().xy());
        const StrandTree::Crossing met = tree.intersect(origin, way, 0.5F, true, RayQuery::nearest);
        // On the inner side of a bend, a ray that has left may enter again.
        ASSERT_TRUE(none(met.found & (depth_of(origin + way * met.distance) > 5e-4F)));
    }
}

/// Wavy strands along y, 0.02 wide, that fill a view of the origin several deep.
std::string wavy_lock(const Workspace& workspace, const std::string& body) {
    std::string points;
    Random random(1);
    for (int strand = 0; strand < 200; ++strand) {
        const Vec3f place = first_of(random.next3());
        for (int point = -4; point <= 4; ++point) {
            const float phase = float(point) + place.z;
            points += format_number(place.x - 0.5F + 0.1F * std::sin(phase)) + " " +
                      format_number(0.2F * phase) + " " +
                      format_number(0.5F * place.y + 0.1F * std::cos(phase)) + " 0.01\n";
        }
        points += "\n";
    }
    workspace.write("lock.txt", points);
    return shape("bsplinecurve", text("filename", "lock.txt") + body);
}

TEST(Chords, LookLikeTheirSplines) {
    const Workspace workspace;
    const std::string view =
        path_tracer(6) + camera_at("0,0,5", 8, 32) + emitter("constant", rgb("radiance", "0.2")) +
        emitter("directional", "<vector name='direction' x='-1' y='-0.4' z='-0.6'/>");
    for (const std::string& material :
         {bsdf("hair", rgb("sigma_a", "0.1, 0.2, 0.4")), grey_paint(0.8)}) {
        EXPECT_TRUE(
            workspace.estimate(view + wavy_lock(workspace, material))
                .agrees_with(workspace.estimate(
                                 view + wavy_lock(workspace, material + text("tracing", "exact"))),
                             0.001, 0.1));
    }
}

TEST(Chords, AreChosenWhereEveryStrandIsThinnerThanAPixel) {
    const Workspace workspace;
    const auto has_chords = [&](double fov, const std::string& shapes) {
        return workspace.load(path_tracer() + unit_sky + camera_at("0,0,5", fov) + shapes)
            .scene.geometry()
            .curves[0]
            .is_straight();
    };
    EXPECT_TRUE(has_chords(8, wavy_lock(workspace, "")));
    EXPECT_FALSE(has_chords(1, wavy_lock(workspace, "")));
    EXPECT_FALSE(has_chords(8, wavy_lock(workspace, text("tracing", "exact"))));
    EXPECT_TRUE(has_chords(1, wavy_lock(workspace, text("tracing", "chords"))));

    const std::string group =
        "<shape type='shapegroup' id='lock'>" + wavy_lock(workspace, "") + "</shape>";
    const auto placed = [](const std::string& steps) {
        return shape("instance", "<ref id='lock'/>" + to_world(steps));
    };
    EXPECT_TRUE(has_chords(8, group + placed("")));
    EXPECT_FALSE(has_chords(8, group + placed("") + placed("<translate z='4'/>")));
    EXPECT_FALSE(has_chords(8, group + placed("<scale value='4'/>")));
}

TEST(Chords, AreChosenByTheFrameThatIsRendered) {
    const Workspace workspace;
    const auto picture = [&](const std::string& tracing, const RenderSettings& settings) {
        const std::string scene =
            workspace.write_scene(path_tracer(2) + unit_sky + camera_at("0,0,5", 8, 1) +
                                  wavy_lock(workspace, text("tracing", tracing)));
        Session session(test_context(), load_scene(scene), settings);
        session.render();
        return session.image().values;
    };
    const RenderSettings large{.resolution = Resolution{64, 64}};
    EXPECT_EQ(picture("auto", large), picture("exact", large));
    EXPECT_NE(picture("auto", large), picture("chords", large));
}

}  // namespace
}  // namespace scrim
