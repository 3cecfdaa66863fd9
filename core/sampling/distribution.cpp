#include "core/sampling/distribution.h"

#include <bit>
#include <numeric>

namespace scrim {

Distribution::Distribution(std::span<const float> weights, int rows)
    : size_(int(weights.size()) / rows), spans_(int(std::bit_ceil(unsigned(size_)))) {
    running_sums_.reserve(weights.size() + rows);
    for (int row = 0; row < rows; ++row) {
        const auto entries = weights.subspan(size_t(row) * size_, size_);
        const double total = std::accumulate(entries.begin(), entries.end(), 0.0);
        double sum = 0;
        for (const float weight : entries) {
            running_sums_.push_back(float(sum / (total > 0 ? total : size_)));
            sum += total > 0 ? weight : 1;
        }
        running_sums_.push_back(1);
        row_totals_.push_back(float(total));

        const int last = int(running_sums_.size()) - 2;
        for (int span = 0, entry = row * (size_ + 1); span <= spans_; ++span) {
            while (entry < last && running_sums_[entry + 1] <= float(span) / float(spans_)) ++entry;
            entry_at_span_.push_back(entry);
        }
    }
}

Distribution::Pick Distribution::sample(Float u, Int row) const {
    if (size_ == 1) return {0, 1, u};
    const Int row_start = row * (size_ + 1);
    const Int span = row * (spans_ + 1) + clamp(Int(u * float(spans_)), 0, spans_ - 1);
    Int found = gather(entry_at_span_, span);
    for (Int last = gather(entry_at_span_, span + 1); any(found < last);) {
        const Int middle = (found + last + 1) >> 1;
        const Mask is_reached = gather(running_sums_, middle) <= u;
        found = select(is_reached, middle, found);
        last = select(is_reached, last, middle - 1);
    }
    const Float below = gather(running_sums_, found);
    const Float probability = gather(running_sums_, found + 1) - below;
    return {found - row_start, probability, min((u - below) / probability, almost_one)};
}

Float Distribution::probability(Int index, Int row) const {
    if (size_ == 1) return 1;
    const Int entry = row * (size_ + 1) + index;
    return gather(running_sums_, entry + 1) - gather(running_sums_, entry);
}

Distribution2D::Pick Distribution2D::sample(const Vec2& u, Int table) const {
    const Distribution::Pick row = rows_.sample(u.y, table);
    const Distribution::Pick column = columns_.sample(u.x, table * rows_.size() + row.index);
    return {column.index,
            row.index,
            {column.remainder, row.remainder},
            row.probability * column.probability * cell_count()};
}

Float Distribution2D::pdf(Int column, Int row, Int table) const {
    return rows_.probability(row, table) *
           columns_.probability(column, table * rows_.size() + row) * cell_count();
}

}  // namespace scrim
