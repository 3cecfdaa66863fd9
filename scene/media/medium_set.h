#pragma once

#include <unordered_map>

#include "scene/media/medium.h"

namespace scrim {

/// The media of a scene by number, and which of them lie on the two sides of each shape.
class MediumSet {
public:
    static constexpr int vacuum = 0;

    /// Null means the vacuum.
    int number_of(const MediumPtr& medium) {
        if (!medium) return vacuum;
        const auto [entry, is_new] = numbers_.emplace(medium, coefficients_.size());
        if (is_new) coefficients_.push_back(medium->coefficients);
        return entry->second;
    }

    /// Call this for every shape, in order. One that names no medium changes none.
    void add_shape(const MediumPtr& interior, const MediumPtr& exterior) {
        sides_.push_back(interior || exterior ? std::array{number_of(interior), number_of(exterior)}
                                              : std::array{-1, -1});
    }

    bool empty() const { return numbers_.empty(); }
    Coefficients operator[](Int medium) const {
        return gather_record<Coefficients>(coefficients_.data(), medium);
    }

    /// The medium that a ray enters as it leaves a shape, on the side of its true normal or the
    /// other.
    Int entered(Int current, Int shape, Mask is_outward) const {
        const auto [interior, exterior] = gather_record<std::array<Int, 2>>(sides_.data(), shape);
        return select(interior < 0, current, select(is_outward, exterior, interior));
    }

private:
    std::unordered_map<MediumPtr, int> numbers_;
    std::vector<BasicCoefficients<float>> coefficients_{BasicCoefficients<float>{}};
    std::vector<std::array<int32_t, 2>> sides_;
};

}  // namespace scrim
