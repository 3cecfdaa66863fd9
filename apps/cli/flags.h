#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace scrim {

/// One statement feeds the parser, `--help` and the man page.
struct Flag {
    /// For values that need more than CLI11's conversions. These throw InputError.
    using Parser = std::function<void(const std::string&)>;
    using ListParser = std::function<void(const std::vector<std::string>&)>;

    using Target =
        std::variant<bool*, std::string*, std::vector<std::string>*, std::optional<float>*,
                     std::optional<unsigned>*, std::optional<int>*, Parser, ListParser>;

    std::string names;  // Split by commas. One without a dash is given by position.
    std::string kind, help;
    Target target;
    bool is_required = false;
    int low = 0, high = 0;  // Of a count.

    bool is_positional() const { return !names.starts_with('-'); }
};

/// Where a command states its flags.
class Flags {
public:
    using Text = const std::string&;

    void argument(Text name, std::string& target, Text help) {
        required_text(name, "", target, help);
    }
    void arguments(Text name, std::vector<std::string>& target, Text help) {
        repeated(name, "", target, help);
    }

    void flag(Text names, bool& target, Text help) { all_.push_back({names, "", help, &target}); }
    void text(Text names, Text kind, std::string& target, Text help) {
        all_.push_back({names, kind, help, &target});
    }
    void required_text(Text names, Text kind, std::string& target, Text help) {
        all_.push_back({names, kind, help, &target, true});
    }
    void repeated(Text names, Text kind, std::vector<std::string>& target, Text help) {
        all_.push_back({names, kind, help, &target});
    }
    void number(Text names, Text kind, std::optional<float>& target, Text help) {
        all_.push_back({names, kind, help, &target});
    }
    void count(Text names, std::optional<int>& target, Text help, int low = 1,
               int high = std::numeric_limits<int>::max()) {
        all_.push_back({names, "N", help, &target, false, low, high});
    }

    void add(Flag flag) { all_.push_back(std::move(flag)); }

    const std::vector<Flag>& all() const { return all_; }

    /// Fills the targets. Throws InputError.
    void read(std::vector<std::string> words) const;

private:
    std::vector<Flag> all_;
};

}  // namespace scrim
