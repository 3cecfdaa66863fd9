#pragma once

#include <map>

#include "bsdf/material.h"
#include "scene/media/medium.h"

namespace scrim {

struct Shape;

/// The media of a scene by number, and what each shape does to the medium of a ray that crosses it.
///
/// A shape of Mitsuba's kind names the medium on each of its sides. A *solid* names only what is in
/// it: a path remembers the solids that it is in, so they can nest and overlap.
class MediumSet {
public:
    static constexpr int vacuum = 0;
    static constexpr int no_solid = -1;

    struct NestedDielectric {
        int priority;
        float ior;
        int medium;

        bool operator==(const NestedDielectric&) const = default;
    };

    /// Without `follows_medium_tags` only the media inside materials count.
    explicit MediumSet(bool follows_medium_tags) : follows_medium_tags_(follows_medium_tags) {}

    /// Null means the vacuum.
    int number_of(const MediumPtr& medium);

    /// Call this for every shape, in order.
    void add_shape(const Shape& shape);

    int size() const { return int(coefficients_.size()); }
    bool empty() const { return size() == 1; }
    bool left_some_out() const { return left_some_out_; }

    Coefficients operator[](Int medium) const {
        return gather_record<Coefficients>(coefficients_.data(), medium);
    }

    /// Calls `visit(heterogeneous, lanes)` for the lanes whose medium is one.
    void for_each_cloud(Int medium, Mask active, auto&& visit) const {
        for_each_distinct(medium, active & !heterogeneous_.empty(), [&](int number, Mask lanes) {
            if (const auto found = heterogeneous_.find(number); found != heterogeneous_.end())
                visit(found->second, lanes);
        });
    }

    /// The medium that a shape names on the side of its true normal or the other; -1 for none.
    Int named_by(Int shape, Mask is_outward) const {
        const auto [interior, exterior] = gather_record<std::array<Int, 2>>(sides_.data(), shape);
        return select(is_outward, exterior, interior);
    }

    const std::vector<NestedDielectric>& solids() const { return solids_; }
    Int solid_of(Int shape) const { return gather(shape_solids_, shape); }

private:
    int number_of(const void* owner, const BasicCoefficients<float>& coefficients);
    int solid_number(const Shape& shape, const MaterialTraits::NestedDielectric& solid);

    bool follows_medium_tags_;
    bool left_some_out_ = false;
    std::map<const void*, int> numbers_;
    std::vector<BasicCoefficients<float>> coefficients_{BasicCoefficients<float>{}};
    std::vector<NestedDielectric> solids_;
    std::map<int, HeterogeneousMedium> heterogeneous_;
    std::vector<std::array<int32_t, 2>> sides_;
    std::vector<int32_t> shape_solids_;
};

}  // namespace scrim
