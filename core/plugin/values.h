// Between the installed header's plain values and the types that do arithmetic.
#pragma once

#include <optional>

#include "core/math/motion.h"
#include "scrim/value.h"

namespace scrim {

Transform to_transform(const Matrix& matrix);
Matrix to_matrix(const Transform& transform);
Keyframes to_keyframes(const Animation& animation);

/// Arrays hold twelve numbers for each: the first three rows of its matrix.
std::vector<Transform> to_transforms(std::span<const float> numbers);
void append_rows(const Transform& transform, std::vector<float>& numbers);

inline bool is_link(const Value& value) {
    return std::holds_alternative<NodeId>(value) || std::holds_alternative<Reference>(value);
}

/// The tag that would hold it in a scene file, such as "float".
std::string tag_of(const Value& value);

/// What no parameter could accept about it, as the end of a sentence.
std::optional<std::string> flaw_in(const Value& value);

}  // namespace scrim
