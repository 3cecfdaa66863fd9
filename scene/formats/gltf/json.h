#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "core/math/functions.h"
#include "core/runtime/diagnostics.h"

namespace scrim::gltf {

/// A place in a JSON file, which may hold nothing. Reading it as what it is not throws an
/// InputError that names its path.
class Json {
public:
    /// `diagnostics` must outlive it. `has_lines` if the text is the whole file.
    static Json parse(std::string_view text, const std::string& path, bool has_lines,
                      Diagnostics& diagnostics);

    explicit operator bool() const { return value_ != nullptr; }

    /// What an absent object holds is absent too.
    Json operator[](const std::string& key) const;
    Json extension(const std::string& name) const { return (*this)["extensions"][name]; }

    /// An absent array is empty.
    size_t size() const;
    Json at(size_t index) const;
    std::vector<Json> items() const;

    /// The place in `list` that this index stands for, and what is there.
    size_t index_in(const Json& list) const;
    Json item_of(const Json& list) const { return list.at(index_in(list)); }

    // Without a fallback, each is required.

    /// A whole number that is not negative. It leaves room to multiply by a stride.
    size_t count(std::optional<size_t> fallback = std::nullopt) const;

    /// One outside the range is brought into it, with a warning.
    float number(std::optional<float> fallback, float low = -infinity, float high = infinity) const;
    std::vector<float> numbers(std::vector<float> fallback, float low = -infinity,
                               float high = infinity) const;
    bool flag(bool fallback) const;
    const std::string& text() const;
    std::string text(const std::string& fallback) const { return *this ? text() : fallback; }

    /// The place of this text among the options. The first is the default.
    size_t choice(const std::vector<std::string>& options) const;

    /// The "name" of this object, cut to a fair length. It may be empty.
    std::string name() const;

    /// Those of this array's objects. One that has none goes by its index.
    std::vector<std::string> names() const;

    /// The place in this array of the object with that name, or else with that index.
    size_t find_named(const std::string& wanted) const;

    Location where() const { return {.file = file_->path, .part = path_}; }

    /// Messages follow the path, so they start with a verb.
    [[noreturn]] void fail(const std::string& problem) const;
    void warn(const std::string& problem, Code code = Code::bad_value) const;
    void note(const std::string& remark, Code code = Code::other) const;

private:
    struct File {
        std::string path;
        std::shared_ptr<const nlohmann::json> root;
        Diagnostics* diagnostics;
    };

    Json(std::shared_ptr<const File> file, const nlohmann::json* value, std::string path);

    void require(bool is_right, const char* kind) const;

    std::shared_ptr<const File> file_;
    const nlohmann::json* value_;
    std::string path_;
};

}  // namespace scrim::gltf
