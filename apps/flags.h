#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace scrim {

/// Where a command states its flags. CLI11 is slow to compile, so it stays in command_line.cpp.
class Flags {
public:
    using Text = const std::string&;

    explicit Flags(CLI::App& command) : command_(command) {}

    void argument(Text name, std::string& target, Text help);
    void arguments(Text name, std::vector<std::string>& target, Text help);

    void flag(Text names, bool& target, Text help);
    void text(Text names, Text kind, std::string& target, Text help);
    void required_text(Text names, Text kind, std::string& target, Text help);
    void repeated(Text names, Text kind, std::vector<std::string>& target, Text help);
    void number(Text names, Text kind, std::optional<float>& target, Text help);
    void seed(Text names, std::optional<unsigned>& target, Text help);
    void count(Text names, std::optional<int>& target, Text help, int low = 1,
               int high = std::numeric_limits<int>::max());

private:
    CLI::App& command_;
};

}  // namespace scrim
