#pragma once

#include <set>

#include "scene/formats/mitsuba/document.h"

namespace scrim {

/// The `$name`s of a scene, from `-D` and `<default>`.
class Variables {
public:
    explicit Variables(Definitions given) : values_(std::move(given)) {}

    /// The command line and the earliest default win.
    void set_default(const std::string& name, const std::string& value) {
        values_.emplace(name, value);
    }

    /// Throws InputError for a name that has no value.
    std::string expand(std::string_view text, const Location& where);

    const std::set<std::string>& used() const { return used_; }

private:
    Definitions values_;
    std::set<std::string> used_;
};

}  // namespace scrim
