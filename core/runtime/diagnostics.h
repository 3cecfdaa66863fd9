#pragma once

#include "scrim/diagnostic.h"

namespace scrim {

/// What was noticed about the input, in order, so that one run can report all of it.
class Diagnostics {
public:
    Diagnostics() = default;
    explicit Diagnostics(std::vector<Diagnostic> entries) : entries_(std::move(entries)) {}

    void note(const Location& where, const std::string& text, Code code = Code::other);
    void warn(const Location& where, const std::string& text, Code code = Code::other);
    void add(Diagnostic diagnostic) { entries_.push_back(std::move(diagnostic)); }
    void add(const InputError& error);
    void append(const Diagnostics& later);

    const std::vector<Diagnostic>& entries() const { return entries_; }
    int count(Severity severity) const;
    bool has_errors() const { return count(Severity::error) > 0; }

private:
    std::vector<Diagnostic> entries_;
};

}  // namespace scrim
