#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/color/rgb.h"
#include "core/math/vector.h"

namespace scrim {

using Face = std::array<int32_t, 3>;

/// A colour, a vector or a number that varies over a shape.
struct Primvar {
    /// As in USD. The first three have a value for each vertex, and differ only in how they are
    /// subdivided.
    enum class Interpolation {
        vertex,
        varying,
        face_varying,
        uniform,  // For each triangle, segment of a curve, or instance.
        constant,
        along_segment,  // For each segment of a curve, a number from red to green.
        segment_ends    // For each segment of a curve, a value at its start and one at its end.
    };

    Interpolation interpolation = Interpolation::vertex;
    std::vector<Rgbf> values;
    bool is_vector = false;  // Whether it turns and stretches with its mesh.

    bool is_per_vertex() const { return interpolation <= Interpolation::face_varying; }
    bool is_per_face() const { return interpolation == Interpolation::uniform; }

    /// `weights` are those of the second and third corner of `faces[primitive]`. On a curve the
    /// first says how far along the segment the point is.
    Rgb at(const Face* faces, Int primitive, const Vec2& weights) const;
};

using Primvars = std::map<std::string, Primvar>;

/// How the names of a mesh's primvars start, in the order of `Interpolation`.
inline constexpr auto primvar_prefixes =
    std::to_array<std::string_view>({"vertex_", "varying_", "corner_", "face_", "constant_"});
inline constexpr std::string_view instance_prefix = "instance_";

inline const std::string strand_position_primvar = "strand_position", scalp_uv_primvar = "scalp_uv";
inline const std::string material_primvar = "face_material_index";

inline int as_index(const Rgbf& value) { return int(std::clamp(value.r, -1e9F, 1e9F)); }

// No file can give these names, which start with a space.
inline const std::string deformation_primvar = " to next frame";
inline const std::string tangent_primvar = " tangent", handedness_primvar = " handedness";

inline bool is_internal_primvar(const std::string& name) { return name.starts_with(' '); }

inline Rgbf as_rgb(const Vec3f& v) { return {v.x, v.y, v.z}; }
inline Vec3f as_vector(const Rgbf& c) { return {c.r, c.g, c.b}; }
inline Rgb as_rgb(const Vec3& v) { return {v.x, v.y, v.z}; }
inline Vec3 as_vector(const Rgb& c) { return {c.r, c.g, c.b}; }

struct PrimvarReading {
    Rgb value{0};
    Mask is_there = false;
};

/// From tables with a row for each instance, which is NaN where one has no value. An instance may
/// be -1.
PrimvarReading read_instance_attribute(const Primvars& tables, const std::string& name,
                                       Int instance);

}  // namespace scrim
