#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>

namespace scrim {

/// Keeps alive what was used lately, up to a total cost, by the clock algorithm. Users find their
/// entries through weak pointers, so a hit takes no lock. Threads may share it.
class ClockCache {
public:
    class Entry {
    public:
        void touch() const {
            if (!was_used_.load(std::memory_order_relaxed)) was_used_ = true;
        }

    private:
        friend ClockCache;
        mutable std::atomic<bool> was_used_ = false;
    };

    explicit ClockCache(size_t capacity) : capacity_(capacity) {}

    size_t capacity() const { return capacity_; }

    /// The newest stays even if it alone costs too much.
    void keep(std::shared_ptr<const Entry> entry, size_t cost) {
        const std::scoped_lock lock(mutex_);
        total_ += cost;
        for (size_t spared = 0; total_ > capacity_ && !entries_.empty(); entries_.pop_front()) {
            auto& [oldest, its_cost] = entries_.front();
            if (oldest->was_used_.exchange(false) && spared++ < entries_.size()) {
                entries_.emplace_back(std::move(oldest), its_cost);
            } else {
                total_ -= its_cost;
            }
        }
        entries_.emplace_back(std::move(entry), cost);
    }

private:
    size_t capacity_, total_ = 0;
    std::mutex mutex_;
    std::deque<std::pair<std::shared_ptr<const Entry>, size_t>> entries_;
};

}  // namespace scrim
