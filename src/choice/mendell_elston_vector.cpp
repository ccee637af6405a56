// The Mendell-Elston recursion of mendell_elston.cpp with one alternative in each vector lane.
// Sets of one size are laid end to end across the lanes, so none is wasted.
#include <algorithm>
#include <array>
#include <utility>

#include "tollsweep/choice/mendell_elston.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "choice/mendell_elston_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "choice/normal-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {

// The lanes [begin, end) of a vector, where lane l holds alternative l + shift of `set`.
struct Segment {
  const ChoiceSet* set;
  int begin;
  int end;
  int shift;

  Lanes chosen() const { return hn::Iota(Tag(), shift); }
  hn::Mask<Tag> mask() const {
    return hn::AndNot(hn::FirstN(Tag(), begin), hn::FirstN(Tag(), end));
  }
};

class LaneConditioning {
 public:
  void resize(int alternatives) {
    size_ = alternatives - 1;
    storage_.resize(static_cast<std::size_t>(size_) * (size_ + 1) / 2 + 3 * std::size_t(size_));
    steps_.resize(size_);
    mean_ = storage_.data();
    scratch_ = mean_ + size_;
    cut_ = scratch_ + size_;
    row_.resize(size_);
    Slot* next = cut_ + size_;
    for (int i = 0; i < size_; next += size_ - i, ++i) row_[i] = next - i;
  }

  // Takes the alternatives from position `first` on, counting through all of `sets`.
  void load(const ChoiceSets& all_sets, std::span<const ChoiceSet> sets, int first,
            const Vector& cost) {
    segments_.clear();
    int set = first / (size_ + 1);
    int shift = first % (size_ + 1);
    for (int lane = 0; lane < kLanes && set < size_of(sets); ++set, shift -= size_ + 1) {
      const int end = std::min(kLanes, size_ + 1 - shift);
      segments_.push_back({&sets[set], lane, end, shift});
      lane = end;
    }
    Slot own = {};
    for (const Segment& segment : segments_) {
      const double* from = &cost[segment.set->first];
      for (int l = segment.begin; l < segment.end; ++l) own.lane[l] = from[l + segment.shift];
    }
    for (const Segment& segment : segments_) {
      const ChoiceView choice = all_sets.view(*segment.set, cost);
      if (segment.begin == 0) {
        load_segment<false>(segment, choice, get(own));
      } else {
        load_segment<true>(segment, choice, get(own));
      }
    }
    put(chance_, all(1));
  }

  // Row i receives the cuts of all earlier steps at once, which saves stores.
  HWY_INLINE void condition_on(int i, const MillsPolynomial& mills) {
    for (int p = 0; p < i; ++p) put(scratch_[p], get(cut_[p]) * get(row_[p][i]));
    int j = i;
    for (; j + 8 <= size_; j += 8) cut_columns<8>(i, j);
    if (j + 4 <= size_) cut_columns<4>(i, std::exchange(j, j + 4));
    if (j + 2 <= size_) cut_columns<2>(i, std::exchange(j, j + 2));
    if (j < size_) cut_columns<1>(i, j);

    const Slot* row = row_[i];
    const Lanes per_deviation = all(1) / hn::Sqrt(get(row[i]));
    const Lanes z = within_tails(get(mean_[i]) * per_deviation);
    const NormalAt normal = normal_at(z, mills);
    const Lanes hazard = hn::IfThenElseZero(z < all(kTailEnd), normal.density / normal.below);
    const Lanes shrink = hazard * (hazard + z);
    const Lanes lift = hazard * per_deviation;
    put(cut_[i], shrink * per_deviation * per_deviation);
    for (j = i + 1; j < size_; ++j) put(mean_[j], hn::MulAdd(lift, get(row[j]), get(mean_[j])));
    const Lanes chance = get(chance_) * normal.below;
    put(chance_,
        hn::IfThenZeroElse(hn::Or(z <= all(-kTailEnd), chance < all(kLeastChance)), chance));
    put(steps_[i].z, z);
    put(steps_[i].per_deviation, per_deviation);
    put(steps_[i].hazard, hazard);
  }

  HWY_INLINE void undo(int i) {
    Slot* row = row_[i];
    Slot* product = scratch_;
    int j = i + 1;
    for (int l = j; l < size_; ++l) put(product[l], all(0));
    for (; j + 4 <= size_; j += 4) multiply_rows<4>(row, j);
    if (j + 2 <= size_) multiply_rows<2>(row, std::exchange(j, j + 2));
    if (j < size_) multiply_rows<1>(row, j);

    const Lanes z = get(steps_[i].z);
    const Lanes per_deviation = get(steps_[i].per_deviation);
    const Lanes hazard = get(steps_[i].hazard);
    const Lanes shrink = hazard * (hazard + z);
    const Lanes per_variance = per_deviation * per_deviation;
    const Lanes lift = hazard * per_deviation;
    const Lanes cut = get(cut_[i]);
    Lanes by_lift = all(0);
    Lanes twice_by_cut = all(0);
    for (j = i + 1; j < size_; ++j) {
      by_lift = hn::MulAdd(get(mean_[j]), get(row[j]), by_lift);
      twice_by_cut = hn::NegMulAdd(get(product[j]), get(row[j]), twice_by_cut);
      put(row[j], hn::NegMulAdd(cut, get(product[j]), lift * get(mean_[j])));
    }
    const Lanes shrink_slope = hazard - shrink * (hazard + hazard + z);
    const Lanes by_z = get(chance_) * hazard - by_lift * (shrink * per_deviation) +
                       twice_by_cut * (all(0.5) * shrink_slope * per_variance);
    put(mean_[i], by_z * per_deviation);
    put(row[i], hn::Neg(z * by_z + by_lift * lift + twice_by_cut * cut) * per_variance);
  }

  void store(bool with_jacobian, Choices& choices) const {
    Lanes own = all(0);
    for (int i = 0; i < size_; ++i) own = own - get(mean_[i]);
    for (const Segment& segment : segments_) {
      double* chance = &choices.probability[segment.set->first];
      for (int l = segment.begin; l < segment.end; ++l) chance[l + segment.shift] = chance_.lane[l];
      if (!with_jacobian) continue;
      const Lanes chosen = segment.chosen();
      const auto mask = segment.mask();
      double* column = &choices.jacobian[segment.set->first_cell] + segment.shift;
      for (int j = 0; j <= size_; ++j, column += size_ + 1) {
        const Lanes slope = hn::IfThenElse(all(j) < chosen, get(mean_[std::min(j, size_ - 1)]),
                                           get(mean_[std::max(j - 1, 0)]));
        hn::BlendedStore(hn::IfThenElse(all(j) == chosen, own, slope), mask, Tag(), column);
      }
    }
  }

 private:
  struct Step {
    Slot z;
    Slot per_deviation;
    Slot hazard;
  };

  // Rival i is alternative i in lanes that choose a later one, and alternative i + 1 in the rest.
  template <bool kKeepOtherLanes>
  HWY_INLINE void load_segment(const Segment& segment, const ChoiceView& choice, Lanes own_cost) {
    const Lanes chosen = segment.chosen();
    const auto mask = segment.mask();
    const std::ptrdiff_t stride = choice.size;
    const int size = size_;
    Slot* variance = scratch_;
    for (int i = 0; i < size; ++i) {
      const auto before = all(i) < chosen;
      const double* spread = choice.spread + i * stride + segment.shift;
      put(variance[i],
          hn::IfThenElse(before, hn::LoadU(Tag(), spread), hn::LoadU(Tag(), spread + stride)));
      const Lanes mean =
          hn::IfThenElse(before, all(choice.cost[i]), all(choice.cost[i + 1])) - own_cost;
      put(mean_[i], kKeepOtherLanes ? hn::IfThenElse(mask, mean, get(mean_[i])) : mean);
    }
    for (int i = 0; i < size; ++i) {
      const auto before = all(i) < chosen;
      const double* spread = choice.spread + i * stride;
      const Lanes own_variance = get(variance[i]);
      Slot* row = row_[i];
      Lanes column = all(i);
      for (int j = i; j < size; ++j, column = column + all(1)) {
        const Lanes later = hn::IfThenElse(before, all(spread[j + 1]), all(spread[stride + j + 1]));
        const Lanes between = hn::IfThenElse(column < chosen, all(spread[j]), later);
        const Lanes covariance = all(0.5) * (own_variance + get(variance[j]) - between);
        put(row[j], kKeepOtherLanes ? hn::IfThenElse(mask, covariance, get(row[j])) : covariance);
      }
    }
  }

  template <int kColumns>
  HWY_INLINE void cut_columns(int i, int first) {
    Lanes total[kColumns];
    Slot* target = row_[i] + first;
    for (int c = 0; c < kColumns; ++c) total[c] = get(target[c]);
    for (int p = 0; p < i; ++p) {
      const Lanes factor = get(scratch_[p]);
      const Slot* source = row_[p] + first;
      for (int c = 0; c < kColumns; ++c) total[c] = hn::NegMulAdd(factor, get(source[c]), total[c]);
    }
    for (int c = 0; c < kColumns; ++c) put(target[c], total[c]);
  }

  // Adds to scratch_ what some rows of the symmetric adjoint, and their mirror images, give when
  // multiplied by `values`.
  template <int kRows>
  HWY_INLINE void multiply_rows(const Slot* values, int first) {
    Slot* product = scratch_;
    const int size = size_;
    const Slot* rows[kRows];
    Lanes value[kRows];
    Lanes total[kRows];
    for (int r = 0; r < kRows; ++r) {
      rows[r] = row_[first + r];
      value[r] = get(values[first + r]);
      total[r] = get(product[first + r]);
    }
    for (int r = 0; r < kRows; ++r) {
      for (int c = 0; c < kRows; ++c) {
        total[r] =
            hn::MulAdd(get(rows[std::min(r, c)][first + std::max(r, c)]), value[c], total[r]);
      }
    }
    for (int l = first + kRows; l < size; ++l) {
      const Lanes other = get(values[l]);
      Lanes mirrored = get(product[l]);
      for (int r = 0; r < kRows; ++r) {
        const Lanes entry = get(rows[r][l]);
        total[r] = hn::MulAdd(entry, other, total[r]);
        mirrored = hn::MulAdd(entry, value[r], mirrored);
      }
      put(product[l], mirrored);
    }
    for (int r = 0; r < kRows; ++r) put(product[first + r], total[r]);
  }

  int size_ = 0;  // The number of rivals.
  std::vector<Segment> segments_;
  std::vector<Slot> storage_;
  std::vector<Step> steps_;
  std::vector<Slot*> row_;  // The packed upper triangle: row_[i][j] exists for j >= i.
  Slot* mean_ = nullptr;
  Slot* scratch_ = nullptr;
  Slot* cut_ = nullptr;
  Slot chance_ = {};
};

void normalise_block(const ChoiceSet& set, Choices& choices) {
  double* probability = &choices.probability[set.first];
  const double scale = 1 / std::accumulate(probability, probability + set.size, 0.0);
  for (int k = 0; k < set.size; ++k) probability[k] *= scale;
  const int last = (set.size - 1) / kLanes * kLanes;
  const auto tail = hn::FirstN(Tag(), set.size - last);
  // A masked store stalls a load that overlaps it, so all columns are read before any is written.
  thread_local Vector totals;
  thread_local std::vector<Slot> tails;
  totals.resize(set.size);
  tails.resize(set.size);
  double* column = &choices.jacobian[set.first_cell];
  for (int j = 0; j < set.size; ++j, column += set.size) {
    Lanes total = hn::IfThenElseZero(tail, hn::LoadU(Tag(), column + last));
    put(tails[j], total);
    for (int k = 0; k < last; k += kLanes) total = total + hn::LoadU(Tag(), column + k);
    totals[j] = hn::GetLane(hn::SumOfLanes(Tag(), total));
  }
  column = &choices.jacobian[set.first_cell];
  double own_tail[kLanes] = {};  // Those beyond it may be another thread's.
  std::copy(probability + last, probability + set.size, own_tail);
  const Lanes last_shares = hn::LoadU(Tag(), own_tail);
  for (int j = 0; j < set.size; ++j, column += set.size) {
    const Lanes total = all(totals[j]);
    for (int k = 0; k < last; k += kLanes) {
      const Lanes slope =
          hn::NegMulAdd(hn::LoadU(Tag(), probability + k), total, hn::LoadU(Tag(), column + k));
      hn::StoreU(slope * all(scale), Tag(), column + k);
    }
    hn::BlendedStore(hn::NegMulAdd(last_shares, total, get(tails[j])) * all(scale), tail, Tag(),
                     column + last);
  }
}

// Each step is one long chain of dependent operations. Several vectors take their steps in turn so
// that the processor can overlap the chains, as many as fit in the first-level cache.
void choose_equal_sets(const ChoiceSets& all_sets, std::span<const ChoiceSet> sets,
                       const Vector& cost, bool with_jacobian, Choices& choices) {
  constexpr int kCachedNumbers = 4096;
  thread_local std::array<LaneConditioning, 4> pool;
  const MillsPolynomial& mills = mills_polynomial();
  const int size = sets.front().size;
  const int total = size * size_of(sets);
  const int most = std::clamp(kCachedNumbers / (kLanes * size * (size + 12) / 2), 1, size_of(pool));
  for (int v = 0; v < most; ++v) pool[v].resize(size);
  int normalised = 0;
  for (int first = 0; first < total;) {
    const std::span batch(pool.data(), std::min(most, (total - first + kLanes - 1) / kLanes));
    for (LaneConditioning& one : batch) {
      one.load(all_sets, sets, std::exchange(first, first + kLanes), cost);
    }
    for (int i = 0; i < size - 1; ++i) {
      for (LaneConditioning& one : batch) one.condition_on(i, mills);
    }
    for (int i = size - 2; with_jacobian && i >= 0; --i) {
      for (LaneConditioning& one : batch) one.undo(i);
    }
    // Normalising lags one batch behind, so that it reads what has already reached the cache.
    const int finished = (first - size_of(batch) * kLanes) / size;
    for (; with_jacobian && normalised < finished; ++normalised) {
      normalise_block(sets[normalised], choices);
    }
    for (const LaneConditioning& one : batch) one.store(with_jacobian, choices);
  }
  for (const ChoiceSet& set : sets.subspan(normalised)) {
    if (with_jacobian) {
      normalise_block(set, choices);
    } else {
      normalise(set, false, choices);
    }
  }
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tollsweep {

HWY_EXPORT(choose_equal_sets);
HWY_EXPORT(target_name);

void mendell_elston_choices(const ChoiceSets& sets, const Vector& cost, bool with_jacobian,
                            Choices& choices) {
  sets.for_each_part([&](std::span<const ChoiceSet> part) {
    for (auto begin = part.begin(); begin != part.end();) {
      const auto end =
          std::ranges::upper_bound(begin, part.end(), begin->size, {}, &ChoiceSet::size);
      HWY_DYNAMIC_DISPATCH(choose_equal_sets)(sets, {begin, end}, cost, with_jacobian, choices);
      begin = end;
    }
  });
}

std::string vector_instructions() {
  const std::string name = HWY_DYNAMIC_DISPATCH(target_name)();
  return name.starts_with("AVX3") ? "AVX-512" : name;
}

}  // namespace tollsweep
#endif
