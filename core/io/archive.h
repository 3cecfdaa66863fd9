#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace scrim {

/// Turns values into bytes or back, so that one list of them serves both ways.
class Archive {
public:
    /// Takes these bytes away, or fills them, so that they need not all be in memory at once.
    using Transfer = std::function<void(std::span<char>)>;

    /// For writing.
    Archive() = default;
    explicit Archive(Transfer write) : transfer_(std::move(write)) {}

    /// For reading, which throws std::length_error if the bytes do not fit the values.
    Archive(Transfer read, size_t size)
        : transfer_(std::move(read)), unread_(size), is_reading_(true) {}
    explicit Archive(std::string_view bytes)
        : Archive(
              [bytes](std::span<char> part) mutable {
                  bytes.remove_prefix(bytes.copy(part.data(), part.size()));
              },
              bytes.size()) {}

    template <class T>
    void value(T& value) {
        copy(std::span(&value, 1));
    }

    /// Reading resizes it.
    template <class List>
    void list(List& values) {
        auto count = uint64_t(values.size());
        value(count);
        require(!is_reading_ || count <= unread_ / sizeof(values[0]));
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

    /// False where a file ends, as an older one does before what later versions add.
    bool has_list_left() const { return !is_reading_ || unread_ >= sizeof(uint64_t); }

    std::string written() && { return std::move(written_); }

    static void require(bool fits) {
        if (!fits) throw std::length_error("its contents do not fit this render");
    }

private:
    template <class T>
    void copy(std::span<T> values) {
        static_assert(std::is_trivially_copyable_v<T>);
        if (values.empty()) return;
        const std::span bytes(reinterpret_cast<char*>(values.data()), values.size_bytes());
        if (is_reading_) {
            require(bytes.size() <= unread_);
            unread_ -= bytes.size();
        }
        if (transfer_) return transfer_(bytes);
        written_.append(bytes.data(), bytes.size());
    }

    Transfer transfer_;
    std::string written_;  // If there is no transfer.
    size_t unread_ = 0;
    bool is_reading_ = false;
};

}  // namespace scrim
