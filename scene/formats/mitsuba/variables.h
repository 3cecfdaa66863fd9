#pragma once

#include <map>
#include <set>

#include "core/runtime/diagnostics.h"

namespace scrim {

/// The `$name`s of a scene, from `-D` and `<default>`.
class Variables {
public:
    explicit Variables(const std::vector<std::pair<std::string, std::string>>& given)
        : values_(given.rbegin(), given.rend()) {}

    /// The last that was given wins, and then the earliest default.
    void set_default(const std::string& name, const std::string& value) {
        values_.emplace(name, value);
    }

    /// Throws InputError for a name that has no value.
    std::string expand(std::string_view text, const Location& where);

    const std::set<std::string>& used() const { return used_; }

private:
    std::map<std::string, std::string> values_;
    std::set<std::string> used_;
};

}  // namespace scrim
