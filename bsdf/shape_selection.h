#pragma once

#include <span>

#include "core/runtime/diagnostics.h"

namespace scrim {

class Parameters;

/// Whether `name` fits a pattern in which `*` stands for any text.
bool fits_pattern(std::string_view name, std::string_view pattern);

/// Some of a scene's shapes, by their ids and sets. The last term that fits a shape decides. By
/// default it holds them all.
struct ShapeSelection {
    struct Term {
        std::string pattern;
        bool is_left_out;

        bool operator==(const Term&) const = default;
    };

    std::vector<Term> terms;
    bool holds_others = true;     // Those that no term fits.
    bool holds_untagged = false;  // Those that are in no set, as Arnold's trace sets do.
    std::string parameter;
    Location where;

    bool holds_all() const { return terms.empty() && holds_others; }
    bool holds_none() const { return terms.empty() && !holds_others; }
    bool holds(std::span<const std::string> names, bool has_sets) const;

    /// Wherever they were written.
    bool operator==(const ShapeSelection& other) const {
        return terms == other.terms && holds_others == other.holds_others &&
               holds_untagged == other.holds_untagged;
    }
};

/// A list such as `wall* !wall_2`. One that starts with `!` starts from all shapes.
ShapeSelection read_shape_selection(Parameters& in, std::string_view name, std::string_view help);

/// As alShaders has it: `name` or `-name`, and empty for all shapes.
ShapeSelection read_trace_set(Parameters& in, std::string_view name, std::string_view help);

}  // namespace scrim
