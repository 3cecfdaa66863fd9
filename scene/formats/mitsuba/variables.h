#pragma once

#include <map>
#include <set>

#include "core/runtime/diagnostics.h"

namespace scrim {

/// The `$name`s of a scene, from `-D` and `<default>`.
class Variables {
public:
    /// These count as given by the scene at `path`.
    Variables(const std::vector<std::pair<std::string, std::string>>& given,
              const std::string& path);

    /// The last that was given wins, and then the earliest default. `giver` is the file that it was
    /// written in, if any.
    void set_default(const std::string& name, const std::string& value, const std::string& giver);

    /// Throws InputError for a name that has no value.
    std::string expand(std::string_view text, const Location& where);

    /// If `text` were a file's name: the other file that gave it, or gave its first folder, through
    /// a `$name`. Empty if that is `user`, in which it stands.
    std::string giver_of(std::string_view text, const std::string& user) const;

    const std::set<std::string>& used() const { return used_; }

private:
    struct Variable {
        std::string value;
        std::set<std::string> givers;  // Assets that are made alike all give the same default.
        std::string last_giver;
    };
    using Values = std::map<std::string, Variable, std::less<>>;

    /// The one with the longest name that `text` starts with.
    Values::const_iterator match(std::string_view text) const;

    Values values_;
    size_t longest_name_ = 0;
    std::set<std::string> used_;
};

}  // namespace scrim
