// SQLite takes a damaged frame for the end of its log, and drops the commits after it in silence.
// This tells that from a commit that a crash cut short.

#ifndef FIRN_SRC_STORE_LOG_CHECK_H_
#define FIRN_SRC_STORE_LOG_CHECK_H_

#include <string>

namespace firn::detail::saving {

/// Whether a commit that was complete cannot be read from the log at `path`. It sees that by the
/// commit that follows: another, or the *seal* that store_access.h describes.
[[nodiscard]] bool log_hides_commits(const std::string& path);

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_STORE_LOG_CHECK_H_
