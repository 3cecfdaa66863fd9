#pragma once

#include <functional>
#include <iostream>
#include <string>

namespace scrim {

/// What to print for an error in work on `subject`.
inline std::string message_about(const std::string& subject, const std::exception& error) {
    return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? subject + ": out of memory"
                                                                  : error.what();
}

/// For work whose failure must not cost what comes after it. Prints any error, and returns whether
/// there was none.
inline bool attempt(const std::string& subject, const std::function<void()>& work) {
    try {
        work();
        return true;
    } catch (const std::exception& error) {
        std::cerr << message_about(subject, error) << '\n';
        return false;
    }
}

}  // namespace scrim
