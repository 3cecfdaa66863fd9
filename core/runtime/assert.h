// Checks of the program's own logic, never of its input. They run in checked builds alone.
#pragma once

namespace scrim {

#ifdef SCRIM_CHECKED
inline constexpr bool is_checked_build = true;
#else
inline constexpr bool is_checked_build = false;
#endif

/// Throws std::logic_error, so that a host program outlives it.
[[noreturn]] void fail_assertion(const char* condition, const char* file, int line);

}  // namespace scrim

/// The condition is compiled in every build, so that it cannot go stale.
#define SCRIM_ASSERT(condition)                                    \
    ((::scrim::is_checked_build && !(condition))                   \
         ? ::scrim::fail_assertion(#condition, __FILE__, __LINE__) \
         : void())
