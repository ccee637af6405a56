// A small, fast hash table for keys that are already random, such as fingerprints.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

namespace tollsweep {

template <typename Key, typename Value>
class KeyTable {
 public:
  // Null where the key is absent. It is good until the next `add`.
  const Value* find(Key key) const {
    const Slot& slot = slots_[slot_of(key)];
    return slot.used ? &slot.value : nullptr;
  }

  // The key must be absent.
  void add(Key key, Value value) {
    if (2 * ++count_ > slots_.size()) {
      for (const Slot& old : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
        if (old.used) slots_[slot_of(old.key)] = old;
      }
    }
    slots_[slot_of(key)] = {key, value, true};
  }

  // It keeps the memory.
  void clear() {
    if (std::exchange(count_, 0) > 0) std::ranges::fill(slots_, Slot());
  }

 private:
  struct Slot {
    Key key = 0;
    Value value = {};
    bool used = false;
  };

  std::size_t slot_of(Key key) const {
    constexpr int kLowBits = 4;  // Some fingerprints keep a count there.
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = key >> kLowBits & mask;
    while (slots_[slot].used && slots_[slot].key != key) slot = (slot + 1) & mask;
    return slot;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(1 << 6);
  std::size_t count_ = 0;
};

}  // namespace tollsweep
