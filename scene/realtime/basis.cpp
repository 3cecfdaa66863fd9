#include "scene/realtime/basis.h"

#include <complex>
#include <numbers>
#include <numeric>
#include <utility>

namespace scrim {
namespace {

/// The face that a direction is in, and the weights of its vertices, which do not sum to 1.
struct DiceFace {
    std::array<size_t, 3> vertices{0, 1, 2};
    std::array<double, 3> weights;

    explicit DiceFace(const Vec3d& direction) {
        const auto& all = dice_vertices();
        std::array<size_t, 12> order{};
        std::iota(order.begin(), order.end(), 0);
        std::partial_sort(order.begin(), order.begin() + 3, order.end(), [&](size_t a, size_t b) {
            return dot(all[a].direction, direction) > dot(all[b].direction, direction);
        });
        std::copy_n(order.begin(), 3, vertices.begin());
        const auto corner = [&](size_t index) { return all[vertices[index % 3]].direction; };
        for (size_t p = 0; p < 3; ++p) {
            const Vec3d across = cross(corner(p + 1), corner(p + 2));
            weights[p] = dot(direction, across) / dot(corner(p), across);
        }
    }
};

std::vector<double> with_mean_apart(std::vector<double> functions) {
    const double missing = 1 - std::reduce(functions.begin(), functions.begin() + 12);
    for (size_t vertex = 0; vertex < 12; ++vertex) functions[vertex] += missing / 12;
    return functions;
}

}  // namespace

std::vector<double> spherical_harmonics(int bands, const Vec3d& direction) {
    std::vector<double> values(square(size_t(bands)));
    std::complex<double> around = 1;
    double first = std::sqrt(0.25 / std::numbers::pi);
    for (int m = 0; m < bands; ++m) {
        double before = 0, legendre = first * (m > 0 ? std::numbers::sqrt2 : 1), last_step = 1;
        for (int l = m; l < bands; ++l) {
            values[l * (l + 1) - m] = legendre * around.imag();
            values[l * (l + 1) + m] = legendre * around.real();
            const double step = std::sqrt((4.0 * square(l + 1) - 1) / (square(l + 1) - square(m)));
            before = std::exchange(legendre, step * (direction.z * legendre - before / last_step));
            last_step = step;
        }
        around *= std::complex(direction.x, direction.y);
        first *= std::sqrt((2 * m + 3.0) / (2 * m + 2));
    }
    return values;
}

const std::array<DiceVertex, 12>& dice_vertices() {
    static const std::array<DiceVertex, 12> vertices = [] {
        std::array<DiceVertex, 12> made;
        for (size_t index = 0; index < made.size(); ++index) {
            const double one = (index & 2) == 0 ? 1 : -1,
                         tau = ((index & 1) == 0 ? 1 : -1) / std::numbers::phi;
            const Vec3d direction = normalize(
                std::array<Vec3d, 3>{{{one, tau, 0}, {0, one, tau}, {tau, 0, one}}}[index / 4]);
            const Vec3d tangent =
                std::array<Vec3d, 3>{{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}}[index / 4];
            made[index] = {direction, tangent, cross(direction, tangent)};
        }
        return made;
    }();
    return vertices;
}

std::vector<double> dice_lobes(const Vec3d& direction) {
    std::vector<double> values;
    for (const DiceVertex& vertex : dice_vertices()) {
        const double squared = square(std::max(dot(direction, vertex.direction), 0.0));
        values.push_back(0.35 * squared + 0.25 * square(squared));
    }
    return values;
}

std::vector<double> dice_linear_patch(const Vec3d& direction) {
    const DiceFace face(direction);
    std::vector<double> values(12);
    for (size_t p = 0; p < 3; ++p) values[face.vertices[p]] = face.weights[p];
    return with_mean_apart(values);
}

std::vector<double> dice_cubic_patch(const Vec3d& direction) {
    const DiceFace face(direction);
    const auto& b = face.weights;
    const double root5 = std::sqrt(5);
    std::vector<double> values(36);
    const auto add_value = [&](size_t p, double weight) { values[face.vertices[p]] += weight; };
    const auto add_edge = [&](size_t p, size_t q, double weight) {
        const DiceVertex& from = dice_vertices()[face.vertices[p]];
        const Vec3d& towards = dice_vertices()[face.vertices[q]].direction;
        add_value(p, weight / root5);
        values[12 + face.vertices[p]] += weight * dot(from.tangent, towards) / 3;
        values[24 + face.vertices[p]] += weight * dot(from.bitangent, towards) / 3;
    };
    const double middle =
        6 * b[0] * b[1] * b[2] / std::max(b[0] * b[1] + b[1] * b[2] + b[2] * b[0], 1e-30);
    for (size_t p = 0; p < 3; ++p) {
        const size_t q = (p + 1) % 3, r = (p + 2) % 3;
        add_value(p, b[p] * square(b[p]));
        const double inner = middle * b[q] * b[r];
        for (const auto& [one, other] : {std::pair(q, r), {r, q}}) {
            add_edge(p, one, 3 * square(b[p]) * b[one]);
            add_value(one, inner * (root5 - 5) / 40);
            add_edge(one, other, inner * (11 * root5 - 15) / 40);
            add_edge(one, p, inner * root5 / 10);
        }
    }
    return with_mean_apart(values);
}

}  // namespace scrim
