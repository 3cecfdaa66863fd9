#include "core/geometry/polygons.h"

namespace scrim {
namespace {

/// One polygon, as it is seen along its mean normal.
class Outline {
public:
    Outline(const Mesh& mesh, std::span<const Face> fan) : corners_{fan[0][0], fan[0][1]} {
        for (const Face& face : fan) corners_.push_back(face[2]);
        const Vec3d origin(mesh.vertices[corners_[0]].position);
        for (const int32_t corner : corners_)
            points_.push_back(Vec3d(mesh.vertices[corner].position) - origin);
        for (size_t corner = 2; corner < points_.size(); ++corner)
            normal_ += cross(points_[corner - 1], points_[corner]);
    }

    bool fan_stays_inside() const {
        for (size_t corner = 2; corner < points_.size(); ++corner) {
            if (turn(0, corner - 1, corner) < -1e-6 * squared_length(normal_)) return false;
        }
        return true;
    }

    /// Ear clipping (Meisters 1975). Returns false if it gives up.
    bool clip_ears(std::span<Face> triangles) {
        constexpr size_t most_tests = 500'000'000;
        const size_t count = points_.size();
        next_.resize(count);
        previous_.resize(count);
        for (size_t corner = 0; corner < count; ++corner) join(corner, (corner + 1) % count);
        for (size_t corner = 0; corner < count; ++corner) {
            if (turn_at(corner) <= 0) notches_.push_back(corner);
        }
        size_t corner = 1;
        for (size_t left = count, failures = 0, tests = 0; left > 2; corner = next_[corner]) {
            tests += notches_.size() + 1;
            // One that crosses itself may have no ear, and then any corner will do.
            if (tests < most_tests && failures++ < left && !is_ear(corner)) continue;
            triangles[count - left--] = {corners_[previous_[corner]], corners_[corner],
                                         corners_[next_[corner]]};
            join(previous_[corner], next_[corner]);
            if (tests < most_tests) std::erase(notches_, corner);
            if (left == 2 && tests >= most_tests) return false;
            failures = 0;
        }
        return true;
    }

private:
    void join(size_t from, size_t to) {
        next_[from] = to;
        previous_[to] = from;
    }

    /// Positive if it is to the left.
    double turn(size_t a, size_t b, size_t c) const {
        return dot(cross(points_[b] - points_[a], points_[c] - points_[a]), normal_);
    }
    double turn_at(size_t corner) const { return turn(previous_[corner], corner, next_[corner]); }

    bool is_ear(size_t b) const {
        const size_t a = previous_[b], c = next_[b];
        const auto coincide = [&](size_t first, size_t second) {
            return squared_length(points_[first] - points_[second]) == 0;
        };
        if (coincide(a, b) || coincide(b, c) || coincide(a, c)) return true;  // It has no area.
        // The two sides of a cut that leads to a hole have their ends in common.
        const auto is_inside = [&](size_t other) {
            return turn(a, b, other) >= 0 && turn(b, c, other) >= 0 && turn(c, a, other) >= 0 &&
                   !coincide(other, a) && !coincide(other, b) && !coincide(other, c);
        };
        return turn(a, b, c) > 0 && std::ranges::none_of(notches_, is_inside);
    }

    std::vector<int32_t> corners_;
    std::vector<Vec3d> points_;
    Vec3d normal_{0, 0, 0};
    std::vector<size_t> next_, previous_;
    std::vector<size_t> notches_;  // The corners that do not turn left; only they can spoil an ear.
};

/// For the commonest polygon, without allocating.
bool is_unfolded_quad(const Mesh& mesh, std::span<const Face> fan) {
    return fan.size() == 2 && dot(mesh.across(fan[0]), mesh.across(fan[1])) >= 0;
}

}  // namespace

bool split_concave_polygons(Mesh& mesh) {
    bool is_whole = true;
    mesh.for_each_polygon([&](size_t first, size_t end) {
        const std::span fan = std::span(mesh.faces).subspan(first, end - first);
        if (fan.size() == 1 || is_unfolded_quad(mesh, fan)) return;
        Outline outline(mesh, fan);
        if (!outline.fan_stays_inside()) is_whole &= outline.clip_ears(fan);
    });
    return is_whole;
}

}  // namespace scrim
