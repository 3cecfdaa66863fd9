#pragma once

#include <vector>

#include "core/lanes/record.h"
#include "core/runtime/assert.h"

namespace scrim {

/// Gives the paths of a work unit their ids, and knows every column of state that is kept by id.
/// A feature that adds a column thus needs no code to follow a path that splits.
class PathColumns {
public:
    class Column {
    public:
        virtual void reset(int row_count) = 0;
        virtual void append_copies(Int id, Mask active) = 0;

    protected:
        ~Column() = default;
    };

    PathColumns() = default;
    PathColumns(const PathColumns&) = delete;
    PathColumns& operator=(const PathColumns&) = delete;

    /// Camera paths have the ids from 0. The spare lanes of their last batch get rows too.
    void reset(int path_count) {
        first_fork_ = path_count + lane_count;
        camera_paths_.clear();
        for (Column* column : columns_) column->reset(first_fork_);
    }

    /// New ids, whose rows are copies of these paths' rows. Other lanes keep their ids.
    Int fork(Int id, Mask active) {
        for (Column* column : columns_) column->append_copies(id, active);
        for_each_lane(active, [&](int lane) {
            camera_paths_.push_back(camera_path_of(id[lane]));
            id.set(lane, row_count() - 1);
        });
        return id;
    }

    /// The id that this path had before any fork.
    int camera_path_of(int id) const {
        SCRIM_ASSERT(id >= 0 && id < row_count());
        return id < first_fork_ ? id : camera_paths_[id - first_fork_];
    }

    void add(Column& column) {
        columns_.push_back(&column);
        column.reset(row_count());
    }
    void remove(Column& column) { std::erase(columns_, &column); }

private:
    int row_count() const { return first_fork_ + int(camera_paths_.size()); }

    std::vector<Column*> columns_;
    std::vector<int32_t> camera_paths_;  // Of the forks.
    int first_fork_ = 0;
};

/// One record for each path of a work unit, by its id.
template <Record T>
class PathColumn final : PathColumns::Column {
public:
    /// Every camera path starts with the first lane of `initial`.
    PathColumn(PathColumns& columns, const T& initial)
        : columns_(columns), initial_(row_of(initial, 0)) {
        columns.add(*this);
    }
    PathColumn(const PathColumn&) = delete;
    PathColumn& operator=(const PathColumn&) = delete;
    ~PathColumn() { columns_.remove(*this); }

    /// Every lane must hold an id.
    T operator[](Int id) const {
        SCRIM_ASSERT(all(has_row(id)));
        if constexpr (word_count<T> == 1) {
            return std::bit_cast<T>(gather(rows_[0].data(), id));
        } else {
            return gather_record<T>(rows_.data(), id);
        }
    }

    void set(Int id, const T& record, Mask active) {
        SCRIM_ASSERT(all(has_row(id) | ~active));
        for_each_lane(active, [&](int lane) { rows_[id[lane]] = row_of(record, lane); });
    }

    // For columns of one number.
    using Scalar = std::conditional_t<std::is_same_v<T, Float>, float, int32_t>;

    Scalar at(int id) const {
        SCRIM_ASSERT(all(has_row(id)));
        return std::bit_cast<Scalar>(rows_[id]);
    }

    void set(int id, Scalar value) {
        SCRIM_ASSERT(all(has_row(id)));
        rows_[id] = std::bit_cast<Row>(value);
    }

    /// One lane for each id from `first` on.
    void set_from(int first, const T& values) {
        SCRIM_ASSERT(all(has_row(lane_index() + first)));
        std::bit_cast<Int>(values).store(rows_[first].data());
    }

private:
    using Row = std::array<int32_t, word_count<T>>;

    static Row row_of(const T& record, int lane) {
        Row row;
        for (int word = 0; word < word_count<T>; ++word)
            row[word] = std::bit_cast<Int>(get_word(record, word))[lane];
        return row;
    }

    Mask has_row(Int id) const { return (id >= 0) & (id < int(rows_.size())); }

    void reset(int row_count) override { rows_.assign(row_count, initial_); }

    void append_copies(Int id, Mask active) override {
        SCRIM_ASSERT(all(has_row(id) | ~active));
        for_each_lane(active, [&](int lane) { rows_.push_back(rows_[id[lane]]); });
    }

    PathColumns& columns_;
    Row initial_;
    std::vector<Row> rows_;
};

}  // namespace scrim
