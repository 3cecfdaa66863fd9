#pragma once

#include <string>
#include <vector>

namespace scrim {

/// The photometry of an IES LM-63 file. Angles are in degrees, and rise.
struct IesTable {
    enum class Type { c = 1, b, a };

    /// The planes that it is mirrored in, by their horizontal angles.
    enum class Symmetry { none, about_0, about_90, quadrants };

    Type type = Type::c;
    std::vector<float> vertical, horizontal;
    std::vector<float> candela;  // A run of vertical angles for each horizontal one.

    Symmetry symmetry() const;
};

/// Of any year from 1986. Throws InputError.
IesTable read_ies(const std::string& path);

}  // namespace scrim
