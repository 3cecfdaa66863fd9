#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/math/vector.h"

namespace scrim {

/// One or more rows of weights, from each of which an entry can be drawn in proportion. Drawing
/// inverts the running sum, so stratified numbers stay stratified, as they would not by aliasing.
class Distribution {
public:
    struct Pick {
        Int index;
        Float probability;
        Float remainder;  // Uniform in [0, 1) again, so the number can be used once more.
    };

    Distribution() = default;

    /// Weights must not be negative. A row of zeros is drawn from evenly.
    explicit Distribution(std::span<const float> weights, int rows = 1);

    Pick sample(Float u, Int row = 0) const;

    /// Picks from the first row, and returns three numbers to go on with. Among few entries the
    /// stratified pair makes the pick and is reused; among many, too few of its bits would be left.
    std::pair<Pick, Vec3> sample_keeping_strata(const Vec3& u) const {
        const bool is_short = size_ <= 64;
        const Pick pick = sample(is_short ? u.x : u.z);
        return {pick, is_short ? Vec3(pick.remainder, u.y, u.z) : Vec3(u.x, u.y, pick.remainder)};
    }

    Float probability(Int index, Int row = 0) const;

    int size() const { return size_; }
    std::span<const float> row_totals() const { return row_totals_; }

private:
    int size_ = 0;
    std::vector<float> running_sums_;  // From 0 to 1 in each row, so `size_ + 1` to a row.
    std::vector<float> row_totals_;

    /// For each of a row's equal spans of u, and for its end, the entry at its start (Chen and Asau
    /// 1974). The search then has little left to do.
    int spans_ = 1;
    std::vector<int32_t> entry_at_span_;
};

/// One or more tables of equal size, each a piecewise constant density over the unit square.
class Distribution2D {
public:
    struct Pick {
        Int column, row;
        Vec2 remainder;
        Float pdf;
    };

    Distribution2D() = default;

    /// `rows` are those of one table.
    Distribution2D(std::span<const float> weights, int rows, int tables = 1)
        : columns_(weights, rows * tables), rows_(columns_.row_totals(), tables) {}

    Pick sample(const Vec2& u, Int table = 0) const;
    Float pdf(Int column, Int row, Int table = 0) const;

private:
    float cell_count() const { return float(columns_.size()) * float(rows_.size()); }

    Distribution columns_;
    Distribution rows_;
};

}  // namespace scrim
