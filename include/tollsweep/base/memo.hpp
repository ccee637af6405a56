// Costly values that are made once, by whichever thread first needs them.
#pragma once

#include <deque>
#include <limits>
#include <map>
#include <mutex>

#include "tollsweep/base/threads.hpp"

namespace tollsweep {

template <typename Value>
class Lazy {
 public:
  // `make()` returns the value.
  Value& get(auto make) {
    once_.run([&] { value_.reset(new Value(make())); });  // NOLINT: it need not be movable.
    return *value_;
  }

 private:
  Once once_;
  std::unique_ptr<Value> value_;
};

// One for each key. It keeps the latest few, and finds the others for as long as they are in use.
template <typename Key, typename Value>
class Memo {
 public:
  explicit Memo(std::size_t kept = std::numeric_limits<std::size_t>::max()) : kept_(kept) {}

  std::shared_ptr<Value> get(const Key& key, auto make) {
    const std::shared_ptr<Lazy<Value>> entry = entry_for(key);
    return {entry, &entry->get(make)};
  }

  void clear() {
    const std::scoped_lock lock(mutex_);
    latest_.clear();
  }

 private:
  // Room is made before the new value takes any.
  std::shared_ptr<Lazy<Value>> entry_for(const Key& key) {
    const std::scoped_lock lock(mutex_);
    if (auto known = known_[key].lock()) return known;
    if (latest_.size() >= kept_) latest_.pop_front();
    std::erase_if(known_, [](const auto& entry) { return entry.second.expired(); });
    known_[key] = latest_.emplace_back(std::make_shared<Lazy<Value>>());
    return latest_.back();
  }

  std::size_t kept_;
  std::mutex mutex_;
  std::map<Key, std::weak_ptr<Lazy<Value>>> known_;
  std::deque<std::shared_ptr<Lazy<Value>>> latest_;
};

}  // namespace tollsweep
