#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <typeindex>

namespace scrim {

/// What the nodes of one build have read from files, so that a file which many name is not read for
/// each. Threads may share it.
class SharedFiles {
public:
    /// `read()`, or what that gave for the same type and key. It must not start parallel work.
    template <class T>
    std::shared_ptr<const T> get(const std::string& key, auto&& read) {
        Entry& entry = *entry_for(typeid(T), key).first;
        const std::scoped_lock lock(entry.reading);
        if (!entry.contents) entry.contents = std::make_shared<const T>(read());
        return std::static_pointer_cast<const T>(entry.contents);
    }

    /// The same, for a caller that changes it. Most files are named once, so nothing is kept until
    /// the second call.
    template <class T>
    T copy(const std::string& key, auto&& read) {
        if (entry_for(typeid(T), key).second) return read();
        return *get<T>(key, read);
    }

private:
    struct Entry {
        std::mutex reading;
        std::shared_ptr<const void> contents;
    };

    /// And whether it is new.
    std::pair<Entry*, bool> entry_for(std::type_index type, const std::string& key) {
        const std::scoped_lock lock(mutex_);
        const auto [entry, is_new] = entries_.try_emplace({type, key});
        return {&entry->second, is_new};
    }

    std::mutex mutex_;
    std::map<std::pair<std::type_index, std::string>, Entry> entries_;
};

}  // namespace scrim
