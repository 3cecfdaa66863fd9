#pragma once

#include <vector>

#include "core/lanes/record.h"

namespace scrim {

/// One record for each path of a work unit, by its id.
template <Record T>
class PathColumn {
public:
    /// Gives every path the first lane of `start`.
    void reset(int path_count, const T& start) { rows_.assign(path_count, row_of(start, 0)); }

    T operator[](Int id) const { return gather_record<T>(rows_.data(), id); }

    void set(Int id, const T& record, Mask active) {
        for_each_lane(active, [&](int lane) { rows_[id[lane]] = row_of(record, lane); });
    }

    /// Gives new paths the records of those that they came from.
    void fork(Int id, Int new_id, Mask active) {
        for_each_lane(active, [&](int lane) {
            rows_.resize(std::max(rows_.size(), size_t(new_id[lane]) + 1));
            rows_[new_id[lane]] = rows_[id[lane]];
        });
    }

private:
    using Row = std::array<int32_t, word_count<T>>;

    static Row row_of(const T& record, int lane) {
        Row row;
        for (int word = 0; word < word_count<T>; ++word)
            row[word] = std::bit_cast<Int>(get_word(record, word))[lane];
        return row;
    }

    std::vector<Row> rows_;
};

}  // namespace scrim
