#pragma once

#include <set>

#include "scene/xml/document.h"

namespace scrim {

/// The `$name`s of a scene, from `-D` and `<default>`.
class Variables {
public:
    explicit Variables(const Definitions& given) : given_(given), values_(given) {}

    /// The command line and the earliest default win.
    void set_default(const std::string& name, const std::string& value) {
        values_.emplace(name, value);
    }

    /// Throws InputError for a name that has no value.
    std::string expand(std::string_view text, const Location& where);

    void warn_about_unused(const Location& where, Diagnostics& diagnostics) const;

private:
    Definitions given_, values_;
    std::set<std::string> used_;
};

}  // namespace scrim
