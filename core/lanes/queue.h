#pragma once

#include <cassert>
#include <vector>

#include "core/lanes/record.h"

namespace scrim {

/// A bounded list of records, stored as one array per word so that any run of them fills the lanes.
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
        assert(size_ + count(keep) + lane_count <= stride_);
        float* const end = words() + size_;
        const ptrdiff_t stride = stride_;
#pragma GCC unroll 32
        for (int word = 0; word < word_count<T>; ++word) {
            Float(native::compress(keep.flags, get_word(record, word).values))
                .store(end + word * stride);
        }
        size_ += count(keep);
    }

    /// The records from `first` on. Lanes past the end hold stale values.
    T load(int first) const {
        return make_record<T>([&](int word) { return Float::load(column(word) + first); });
    }

    T gather(Int index) const {
        return make_record<T>([&](int word) { return scrim::gather(column(word), index); });
    }

private:
    float* words() { return reinterpret_cast<float*>(storage_.data()); }
    const float* column(int word) const {
        return reinterpret_cast<const float*>(storage_.data()) + ptrdiff_t(word) * stride_;
    }

    int stride_;
    int size_ = 0;
    std::vector<Float> storage_;
};

}  // namespace scrim
