// Strands from memory.
#include <numeric>

#include "scene/shapes/array_rows.h"
#include "scene/shapes/shape.h"
#include "scene/shapes/strand_attributes.h"

namespace scrim {
namespace {

class CurveArrays {
public:
    explicit CurveArrays(Parameters& in)
        : in_(in),
          basis_(in.choice<Curves::Basis>("basis", {"linear", "bspline"},
                                          "Straight segments, or uniform cubic B-splines.")),
          positions_(ArrayRows::floats(in, "positions", "Three for each control point.")),
          radii_(
              ArrayRows::floats(in, "radii", "One for each, or for all. `to_world` scales them.")),
          counts_(ArrayRows::integers(in, "counts", "How many of the points each strand takes.")),
          by_point_(ArrayRows::starting_with(
              in, "vertex_",
              "One to three for each point: an [attribute](geometry.md#attributes).")),
          by_strand_(ArrayRows::starting_with(in, "face_", "The same for each strand.")),
          constants_(ArrayRows::starting_with(in, "constant_", "The same for the whole shape.")) {}

    Curves read(const Transform& to_world) const {
        const size_t count = positions_.count(3);
        const std::span<const float> numbers = positions_.numbers(count, 3);
        const std::span<const float> radii = radii_.numbers(radii_.count(1) == 1 ? 1 : count, 1);
        if (std::ranges::min(radii) < 0) in_.fail("radii", "must not be negative");
        const std::span<const int32_t> counts =
            counts_.indices(counts_.count(1), 1, count + 1, "counts");
        Curves curves{.basis = basis_};
        if (std::accumulate(counts.begin(), counts.end(), size_t{0}) != count ||
            std::ranges::min(counts) < curves.points_in_segment())
            in_.fail("counts", "must each be " + std::to_string(curves.points_in_segment()) +
                                   " or more, and add up to the " + std::to_string(count) +
                                   " points");
        const auto scale = float(std::cbrt(std::abs(to_world.as<double>().determinant())));
        std::vector<Curves::Point> strand;
        for (size_t point = 0; const int32_t length : counts) {
            for (strand.clear(); std::ssize(strand) < length; ++point)
                strand.push_back({to_world.point({numbers[3 * point], numbers[3 * point + 1],
                                                  numbers[3 * point + 2]}),
                                  radii[point % radii.size()] * scale});
            curves.add_strand(strand);
        }
        return curves;
    }

    Primvars primvars_of(const Curves& curves) const {
        using enum Primvar::Interpolation;
        Primvars primvars;
        for (const ArrayRows& given : constants_)
            primvars[given.name()] = {constant, given.colors(1)};
        for (const ArrayRows& given : by_strand_) {
            const std::vector<Rgbf> values = given.colors(counts_.count(1));
            Primvar& primvar = primvars[given.name()] = {uniform};
            for (const int32_t strand : curves.strands) primvar.values.push_back(values[strand]);
        }
        for (const ArrayRows& given : by_point_) {
            const std::vector<Rgbf> values = given.colors(positions_.count(3));
            const auto at_knot = [&](size_t first) {
                if (basis_ == Curves::Basis::linear) return values[first];
                return (values[first] + values[first + 1] * 4.F + values[first + 2]) * (1.F / 6);
            };
            Primvar& primvar = primvars[given.name()] = {segment_ends};
            for (const int32_t first : curves.first_points)
                primvar.values.insert(primvar.values.end(), {at_knot(first), at_knot(first + 1)});
        }
        if (in_.needs().includes(strand_position_primvar))
            primvars[strand_position_primvar] = strand_positions(curves);
        return primvars;
    }

private:
    Parameters& in_;
    Curves::Basis basis_;
    ArrayRows positions_, radii_, counts_;
    std::vector<ArrayRows> by_point_, by_strand_, constants_;
};

ObjectPtr make_curve_arrays(Parameters& in) {
    const CurveArrays arrays(in);
    const ShapeMaker maker(in);
    if (rank_of(maker.to_world()) < 3) return maker.make_nothing();
    const auto geometry = maker.retained<ShapeGeometry>(
        [&] { return maker.geometry_of(arrays.read(maker.to_world())); });
    return ShapeMaker::one_or_list(
        maker.with_primvars(arrays.primvars_of(std::get<Curves>(geometry->form()))).bind(geometry));
}

}  // namespace

extern const Plugin curves_plugin{"shape", "curves",
                                  "Round strands from memory, through [the library](library.md).",
                                  make_curve_arrays};

}  // namespace scrim
