#pragma once

/// Marks what the shared library shows to programs. All else is hidden.
#define SCRIM_API __attribute__((visibility("default")))
