#pragma once

#include <vector>

#include "core/lanes/record.h"
#include "core/runtime/assert.h"

namespace scrim {

/// A list of records that are read back in order. It is stored as one array per word, so any run of
/// them fills the lanes.
template <Record T>
class LaneQueue {
public:
    // The spare lanes take whole-vector stores past the end, and keep the arrays from all landing
    // in the same cache sets.
    explicit LaneQueue(int capacity)
        : stride_(capacity + lane_count),
          storage_(size_t(stride_ / lane_count + 1) * word_count<T>, Float(0)) {}

    int size() const { return size_; }
    bool empty() const { return size_ == 0; }
    void clear() { size_ = 0; }

    /// Appends the lanes that are set in `keep`, in order.
    void push(const T& record, Mask keep) {
        if (size_ + count(keep) + lane_count > stride_) grow();
        SCRIM_ASSERT(size_ + lane_count <= stride_);
        const auto compress = native::compressor(keep.flags);
        float* const end = reinterpret_cast<float*>(storage_.data()) + size_;
        const std::ptrdiff_t stride = stride_;
#pragma GCC unroll 32
        for (int word = 0; word < word_count<T>; ++word) {
            Float(compress(get_word(record, word).values)).store(end + word * stride);
        }
        size_ += count(keep);
    }

    /// Moves the records of `other` to the end.
    void take_all(LaneQueue& other) {
        SCRIM_ASSERT(&other != this);
        for (int first = 0; first < other.size_; first += lane_count)
            push(other.load(first), first_lanes(other.size_ - first));
        other.clear();
    }

    /// Removes as many records from the end as fill the lanes. There must be some.
    std::pair<T, Mask> pop() {
        const int taken = std::min(size_, lane_count);
        const std::pair<T, Mask> last{load(size_ - taken), first_lanes(taken)};
        size_ -= taken;
        return last;
    }

    /// The records from `first` on. Lanes past the end hold stale values.
    T load(int first) const {
        SCRIM_ASSERT(first >= 0 && first < size_);
        const float* const start = reinterpret_cast<const float*>(storage_.data()) + first;
        const std::ptrdiff_t stride = stride_;
        return make_record<T>([&](int word) { return Float::load(start + word * stride); });
    }

    /// Calls `visit(records, active)`. Spare lanes repeat a real record.
    void for_each_batch(auto&& visit) const {
        for (int first = 0; first < size_; first += lane_count) {
            const Mask active = first_lanes(size_ - first);
            visit(repeat_first(active, load(first)), active);
        }
    }

private:
    [[gnu::noinline]] void grow() {
        LaneQueue larger(2 * stride_);
        larger.take_all(*this);
        *this = std::move(larger);
    }

    int stride_;
    int size_ = 0;
    std::vector<Float> storage_;
};

/// Records that are read back in any order, so each one's words are stored together.
template <Record T>
class LaneRows {
public:
    void make_room(int count) { rows_.resize(std::max(rows_.size(), size_t(count) + lane_count)); }

    void reserve(int count) { rows_.reserve(size_t(count) + lane_count); }

    /// Fills one row per lane, from `first` on.
    [[gnu::flatten]] void store(int first, const T& record) {
        SCRIM_ASSERT(first >= 0 && size_t(first) + lane_count <= rows_.size());
        float* const row = rows_[first].data();
#pragma GCC unroll 16
        for (int next = 0; next < word_count<T>; next += 4) {
            const int word = std::min(next, word_count<T> - 4);
            const auto column = [&](int offset) { return get_word(record, word + offset).values; };
            native::store_transposed({column(0), column(1), column(2), column(3)}, row + word,
                                     word_count<T>);
        }
    }

    /// Fills the rows from `first` on.
    void store_all(int first, const LaneQueue<T>& records) {
        make_room(first + records.size());
        for (int next = 0; next < records.size(); next += lane_count)
            store(first + next, records.load(next));
    }

    T gather(Int index) const {
        SCRIM_ASSERT(all((index >= 0) & (index < int(rows_.size()))));
        return gather_record<T>(rows_.data(), index);
    }

private:
    std::vector<std::array<float, word_count<T>>> rows_;
};

}  // namespace scrim
