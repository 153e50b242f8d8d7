#pragma once

/// Marks a class or a function that a shared library exports.
#if defined(__GNUC__) && !defined(_WIN32)
#define DSFM_API __attribute__((visibility("default")))
#else
#define DSFM_API
#endif
