#pragma once

#include "scrim/context.h"

namespace scrim {

/// Holds TBB, and with it Embree, to a number of threads, which may be more than there are CPUs.
class ThreadLimit {
public:
    explicit ThreadLimit(std::optional<int> threads);

private:
    std::shared_ptr<const void> control_;
};

/// A context for a command. The process is the command's own, so the threads of the libraries that
/// have one pool for a process are set too.
class ProgramContext : ThreadLimit, public Context {
public:
    explicit ProgramContext(const ContextOptions& options = {});
};

}  // namespace scrim
