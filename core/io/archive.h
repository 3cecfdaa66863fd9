#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace scrim {

/// Turns values into bytes or back, so that one list of them serves both ways.
class Archive {
public:
    /// For writing.
    Archive() = default;

    /// For reading, which throws std::length_error if the bytes do not fit the values.
    explicit Archive(std::string_view bytes) : unread_(bytes), is_reading_(true) {}

    template <class T>
    void value(T& value) {
        copy(std::span(&value, 1));
    }

    /// Reading resizes it.
    template <class List>
    void list(List& values) {
        auto count = uint64_t(values.size());
        value(count);
        require(!is_reading_ || count <= unread_.size() / sizeof(values[0]));
        values.resize(count);
        copy(std::span(values));
    }

    /// The reader knows its size.
    template <class T>
    void array(std::vector<T>& values) {
        const size_t count = values.size();
        list(values);
        require(values.size() == count);
    }

    std::string written() && { return std::move(written_); }

    static void require(bool fits) {
        if (!fits) throw std::length_error("its contents do not fit this render");
    }

private:
    template <class T>
    void copy(std::span<T> values) {
        static_assert(std::is_trivially_copyable_v<T>);
        if (values.empty()) return;
        if (is_reading_) {
            require(values.size_bytes() <= unread_.size());
            std::memcpy(values.data(), unread_.data(), values.size_bytes());
            unread_.remove_prefix(values.size_bytes());
        } else {
            written_.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
        }
    }

    std::string written_;
    std::string_view unread_;
    bool is_reading_ = false;
};

}  // namespace scrim
