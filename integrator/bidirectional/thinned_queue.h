#pragma once

#include "core/lanes/queue.h"
#include "core/sampling/sobol.h"

namespace scrim {

/// A fair sample of the records that are pushed. Whenever it holds too many, each is dropped on the
/// toss of a coin, and the `Light` of the rest doubles.
template <Record T, auto Light = &T::flux>
class ThinnedQueue {
public:
    void reset(int limit, uint32_t seed) {
        records_.clear();
        limit_ = limit;
        draws_ = seed;
        gain_ = 1;
    }

    void push(T record, Mask active) {
        if (gain_ > 1) active &= draw() * gain_ < 1;
        record.*Light *= gain_;
        records_.push(record, active);
        while (records_.size() > limit_) halve();
    }

    const LaneQueue<T>& records() const { return records_; }
    LaneQueue<T>& records() { return records_; }

private:
    Float draw() { return to_unit_interval(hash(UInt(lane_index()) + (draws_ += lane_count))); }

    void halve() {
        LaneQueue<T> kept(records_.size() / lane_count * lane_count + lane_count);
        records_.for_each_batch([&](T record, Mask active) {
            record.*Light *= 2;
            kept.push(record, active & (draw() < 0.5F));
        });
        records_ = std::move(kept);
        gain_ *= 2;
    }

    LaneQueue<T> records_{lane_count};
    int limit_ = 0;
    uint32_t draws_ = 0;
    float gain_ = 1;
};

}  // namespace scrim
