#include "tollsweep/network/ways_back.hpp"

#include "tollsweep/base/lists.hpp"

namespace tollsweep {

WaysBack::WaysBack(const Network& network) : network_(&network) {
  for (int index = 0; index < network.link_count(); ++index) {
    const Link& link = network.links[index];
    if (link.open() && link.from != link.to)
      between_[{network.period_of(index), link.from, link.to}].push_back(index);
  }
}

std::span<const int> WaysBack::of(int link) const {
  const auto found = between_.find(
      {network_->period_of(link), network_->links[link].to, network_->links[link].from});
  return found == between_.end() ? std::span<const int>() : found->second;
}

std::optional<int> WaysBack::twin_of(int link) const {
  const std::string& id = network_->links[link].id;
  for (const int back : of(link)) {
    const std::string& other = network_->links[back].id;
    if (other == id + kReverse || id == other + kReverse) return back;
  }
  return std::nullopt;
}

std::vector<int> WaysBack::both_ways(const std::vector<int>& links) const {
  std::vector<int> all = links;
  for (const int link : links) {
    if (const auto twin = twin_of(link)) {
      all.push_back(*twin);
    } else {
      std::ranges::copy(of(link), std::back_inserter(all));
    }
  }
  return distinct(std::move(all));
}

}  // namespace tollsweep
