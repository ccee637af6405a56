#include "tollsweep/equilibrium/trees/response.hpp"

#include <algorithm>
#include <bit>

#include "tollsweep/base/threads.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equilibrium/trees/response.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void multiply_terms(const Response& response, std::span<const Response::Term> terms,
                    const double* pce, const BlockRow* values, BlockRow* product) {
  const hn::CappedTag<double, kBlockWidth> tag;
  constexpr std::size_t kStep = hn::MaxLanes(tag);
  constexpr std::size_t kParts = kBlockWidth / kStep;
  for (const Response::Term& term : terms) {
    const auto entries = response.links_of(term);
    hn::Vec<decltype(tag)> total[kParts];
    for (auto& part : total) part = hn::Zero(tag);
    for (const auto [link, coefficient] : entries) {
      for (std::size_t part = 0; part < kParts; ++part) {
        total[part] = hn::Add(
            total[part],
            hn::Mul(hn::Set(tag, coefficient), hn::Load(tag, values[link].column + part * kStep)));
      }
    }
    for (auto& part : total) part = hn::Mul(part, hn::Set(tag, pce[term.layer] * term.weight));
    for (const auto [link, coefficient] : entries) {
      for (std::size_t part = 0; part < kParts; ++part) {
        double* target = product[link].column + part * kStep;
        hn::Store(hn::Add(hn::Load(tag, target), hn::Mul(hn::Set(tag, coefficient), total[part])),
                  tag, target);
      }
    }
  }
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include <Eigen/Core>

namespace tollsweep {
namespace {

HWY_EXPORT(multiply_terms);

using Row = Eigen::Array<double, kBlockWidth, 1>;

Eigen::Map<Row, Eigen::Aligned64> row(Block& block, int link) {
  return Eigen::Map<Row, Eigen::Aligned64>(block[link].column);
}

Row quotient_or_zero(const Row& top, const Row& bottom) {
  return (bottom > 0).select(top / bottom, 0);
}

void set_links(Response& response) {
  const Routing& routing = response.layers->routing();
  NetLinks net(response.layers->link_count());
  std::vector<int> link_of(routing.plain ? 0 : response.layers->daily_edge_count(), Routing::kNone);
  if (!routing.plain)
    response.layers->for_each_daily_road([&](int edge, int link) { link_of[edge] = link; });
  for (Response::Term& term : response.terms) {
    term.links = term.edges;
    if (routing.plain) continue;
    for (const auto [edge, coefficient] : response.edges_of(term))
      net.add(link_of[edge], coefficient);
    term.links.begin = size_of(response.entries);
    net.drain([&](int link, float coefficient) {
      response.entries.push_back({link, coefficient});
    });
    term.links.end = size_of(response.entries);
  }
}

}  // namespace

double Response::along_links(const Term& term, std::span<const double> values) const {
  double total = 0;
  for (const auto [link, coefficient] : links_of(term)) total += coefficient * values[link];
  return total;
}

double Response::along_arcs(const Term& term, const Vector& values) const {
  const double* own = &values[layers->arc(term.layer, 0)];
  double total = 0;
  for (const auto [edge, coefficient] : edges_of(term)) total += coefficient * own[edge];
  return term.kind == Kind::kNoTravel ? total - values[no_travel_arc(term)] : total;
}

void Response::add_to_arcs(const Term& term, double amount, Vector& values) const {
  double* own = &values[layers->arc(term.layer, 0)];
  for (const auto [edge, coefficient] : edges_of(term)) own[edge] += amount * coefficient;
  if (term.kind == Kind::kNoTravel) values[no_travel_arc(term)] -= amount;
}

// Terms of one length come together, which spares the processor a wrong guess at each one's end.
void Response::finish() {
  constexpr int kLengths = 64;
  const auto length_of = [](const Term& term) { return std::min(term.links.size(), kLengths - 1); };
  std::erase_if(terms, [](const Term& term) { return term.weight == 0; });
  set_links(*this);
  std::vector<int> first(kLengths + 1);
  for (const Term& term : terms) ++first[length_of(term) + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<Term> sorted(terms.size());
  for (const Term& term : terms) sorted[first[length_of(term)]++] = term;
  std::vector<Entry> packed;
  packed.reserve(entries.size());
  diagonal.assign(layers->link_count(), 0);
  const auto pack = [&](std::span<const Entry> own) {
    packed.insert(packed.end(), own.begin(), own.end());
    return Range{size_of(packed) - size_of(own), size_of(packed)};
  };
  for (Term& term : sorted) {
    const double weight = (*layers)[term.layer].users->pce * term.weight;
    for (const auto [link, coefficient] : links_of(term))
      diagonal[link] += weight * coefficient * coefficient;
    term.links = pack(links_of(term));
  }
  for (double& entry : diagonal) entry = std::max(entry, 0.0);
  for (Term& term : sorted)
    term.edges = layers->routing().plain ? term.links : pack(edges_of(term));
  terms = std::move(sorted);
  entries = std::move(packed);
}

// Each part of the terms has a product of its own, so only a large response has several.
void Response::multiply(const Block& values, Block& product) const {
  constexpr std::size_t kEntriesPerLink = 16;  // In a part, at least, like the next.
  constexpr std::size_t kLeastEntries = 50'000;
  Vector pce(layers->size());
  for (int layer = 0; layer < layers->size(); ++layer) pce[layer] = (*layers)[layer].users->pce;
  const std::size_t count = terms.empty() ? 0 : terms.back().links.end;
  const std::size_t parts = std::bit_floor(
      std::max<std::size_t>(1, count / std::max(kLeastEntries, kEntriesPerLink * values.size())));
  const auto first_of = [&](std::size_t part) {
    return std::ranges::lower_bound(terms, static_cast<int>(count * part / parts), {},
                                    [](const Term& term) { return term.links.begin; });
  };
  product.clear();
  merge_parts(
      static_cast<int>(parts),
      [&](int part) {
        Block own(values.size());
        HWY_DYNAMIC_DISPATCH(multiply_terms)
        (*this, {first_of(part), first_of(part + 1)}, pce.data(), values.data(), own.data());
        return own;
      },
      [&](Block& own) {
        if (product.empty()) return product.swap(own);
        for (int link = 0; link < size_of(own); ++link) row(product, link) += row(own, link);
      });
}

// I + H D is symmetric in the inner product that D gives. That is blind to links whose times do not
// change, but they have no effect on the others, and a last Jacobi step settles them exactly.
bool solve_with_response(const Response& response, const Vector& slope, double accuracy,
                         Block& right) {
  constexpr int kMostIterations = 2000;
  const int links = size_of(slope);
  Vector scale(links);
  for (int link = 0; link < links; ++link)
    scale[link] = 1 / (1 + response.diagonal[link] * slope[link]);
  Block residual(links);
  residual.swap(right);
  Block& solution = right;
  Block direction(links);
  Block time_change(links);
  Block image;
  Row previous = Row::Zero();
  bool reached = false;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    Row energy = Row::Zero();
    Row left = Row::Zero();
    Row size = Row::Zero();
    for (int link = 0; link < links; ++link) {
      energy += slope[link] * scale[link] * row(residual, link).square();
      left += (1 - scale[link]) * row(residual, link).abs();
      size += (row(solution, link) + scale[link] * row(residual, link)).abs();
    }
    reached = (left <= accuracy * size).all();
    if (reached || !energy.allFinite()) break;
    const Row carried = quotient_or_zero(energy, previous);
    previous = energy;
    for (int link = 0; link < links; ++link) {
      row(direction, link) = scale[link] * row(residual, link) + carried * row(direction, link);
      row(time_change, link) = slope[link] * row(direction, link);
    }
    response.multiply(time_change, image);
    Row curvature = Row::Zero();
    for (int link = 0; link < links; ++link) {
      row(image, link) += row(direction, link);
      curvature += row(time_change, link) * row(image, link);
    }
    const Row length = quotient_or_zero(energy, curvature);
    for (int link = 0; link < links; ++link) {
      row(solution, link) += length * row(direction, link);
      row(residual, link) -= length * row(image, link);
    }
  }
  for (int link = 0; link < links; ++link) row(solution, link) += scale[link] * row(residual, link);
  return reached;
}

}  // namespace tollsweep
#endif
