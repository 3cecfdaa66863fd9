#include "core/runtime/diagnostics.h"

#include <algorithm>

namespace scrim {
namespace {

std::string lines_of(const std::vector<Diagnostic>& diagnostics) {
    std::string lines;
    for (const Diagnostic& diagnostic : diagnostics)
        lines += (lines.empty() ? "" : "\n") + diagnostic.message();
    return lines;
}

}  // namespace

std::string Location::prefix() const {
    if (file.empty()) return "";
    return file + (line == 0 ? "" : ":" + std::to_string(line) + ":" + std::to_string(column)) +
           (part.empty() ? ": " : ": " + part + ": ");
}

std::string Diagnostic::message() const {
    const char* label = severity == Severity::note      ? "note: "
                        : severity == Severity::warning ? "warning: "
                                                        : "";
    return where.prefix() + label + text;
}

InputError::InputError(const Location& where, const std::string& cause, Code code)
    : InputError(std::vector<Diagnostic>{{.code = code, .where = where, .text = cause}}) {}

InputError::InputError(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(lines_of(diagnostics)), diagnostics_(std::move(diagnostics)) {}

void Diagnostics::note(const Location& where, const std::string& text, Code code) {
    entries_.push_back({.severity = Severity::note, .code = code, .where = where, .text = text});
}

void Diagnostics::warn(const Location& where, const std::string& text, Code code) {
    entries_.push_back({.severity = Severity::warning, .code = code, .where = where, .text = text});
}

void Diagnostics::add(const InputError& error) {
    entries_.insert(entries_.end(), error.diagnostics().begin(), error.diagnostics().end());
}

void Diagnostics::append(const Diagnostics& later) {
    entries_.insert(entries_.end(), later.entries_.begin(), later.entries_.end());
}

int Diagnostics::count(Severity severity) const {
    return int(std::ranges::count(entries_, severity, &Diagnostic::severity));
}

}  // namespace scrim
