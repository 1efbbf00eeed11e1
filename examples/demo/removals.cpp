#include "removals.h"

#include <algorithm>

namespace demo {

std::vector<dependency> some_dependencies(const dependencies& all, std::size_t count) {
  count = std::min(count, all.edge_count());
  std::vector<dependency> chosen;
  for (std::size_t index = 0; const dependencies::edge each : all.edges()) {
    if (chosen.size() * all.edge_count() <= index++ * count && chosen.size() < count)
      chosen.push_back({each.from, each.to});
  }
  return chosen;
}

std::vector<dependencies> remove_and_restore(const dependencies& all,
                                             const std::vector<dependency>& chosen) {
  std::vector<dependencies> versions = {all};
  versions.reserve((2 * chosen.size()) + 1);
  for (const auto& [user, needed] : chosen) {
    versions.push_back(versions.back().remove_edge(user, needed));
    versions.push_back(versions.back().add_edge(user, needed));
  }
  return versions;
}

std::vector<std::string> broken_by(const dependency& removed, const dependencies& before,
                                   const dependencies& after) {
  if (after.reaches(removed.user, removed.needed)) return {};
  std::vector<bool> still_leads(after.size());
  for (const std::string& name : after.ancestors(removed.needed))
    still_leads[after.index_of(name)] = true;
  std::vector<std::string> broken = before.ancestors(removed.needed);
  std::erase_if(broken, [&](const std::string& name) { return still_leads[after.index_of(name)]; });
  return broken;
}

}  // namespace demo
