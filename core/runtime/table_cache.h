#pragma once

#include <algorithm>
#include <any>
#include <list>
#include <memory>
#include <mutex>

namespace scrim {

/// Tables that are slow to make, of which those that were used last are kept. Threads may share it.
class TableCache {
public:
    static constexpr size_t capacity = 64;

    /// `Table(key)`, which must be the only kind of table with such a key. Whoever asks while it is
    /// being made waits for it.
    template <class Table, class Key>
    std::shared_ptr<const Table> get(const Key& key) {
        const std::shared_ptr<Entry> entry = entry_for(key);
        const std::scoped_lock lock(entry->making);
        if (!entry->table) entry->table = std::make_shared<const Table>(key);
        return std::static_pointer_cast<const Table>(entry->table);
    }

private:
    struct Entry {
        std::any key;
        std::mutex making;
        std::shared_ptr<const void> table;
    };

    template <class Key>
    std::shared_ptr<Entry> entry_for(const Key& key) {
        const std::scoped_lock lock(mutex_);
        const auto found = std::ranges::find_if(entries_, [&](const auto& entry) {
            const Key* other = std::any_cast<Key>(&entry->key);
            return other != nullptr && *other == key;
        });
        if (found != entries_.end()) {
            entries_.splice(entries_.begin(), entries_, found);
        } else {
            entries_.emplace_front(std::make_shared<Entry>())->key = key;
            if (entries_.size() > capacity) entries_.pop_back();
        }
        return entries_.front();
    }

    std::mutex mutex_;
    std::list<std::shared_ptr<Entry>> entries_;  // The latest first.
};

}  // namespace scrim
