#include "tollsweep/study/reporting/statistics.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <map>

namespace tollsweep {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int kMostDegree = 6;
constexpr int kMostJointDegree = 3;  // Of a term in two inputs.
constexpr int kLeastSamplesPerTerm = 2;

double mean_of(const Vector& values) { return sum(values) / size_of(values); }

VectorXd centred(const Vector& values) {
  return Eigen::Map<const VectorXd>(values.data(), size_of(values)).array() - mean_of(values);
}

// Polynomials of degree 1, 2 and so on, orthonormal over the draws, for as long as those can tell
// them apart.
std::vector<VectorXd> polynomials_of(const Vector& draws) {
  constexpr double kRounding = 1e-6;
  const VectorXd input = centred(draws);
  std::vector<VectorXd> polynomials = {VectorXd::Ones(input.size())};
  while (size_of(polynomials) <= kMostDegree) {
    VectorXd next = input.cwiseProduct(polynomials.back());
    const double before = next.norm();
    for (const VectorXd& lower : polynomials) next -= lower * (lower.dot(next) / size_of(draws));
    if (!(next.norm() > kRounding * before)) break;
    polynomials.emplace_back(next * (std::sqrt(size_of(draws)) / next.norm()));
  }
  polynomials.erase(polynomials.begin());
  return polynomials;
}

struct Term {
  VectorXd values;
  int input;  // -1 for the constant and for terms in two inputs.
};

std::vector<Term> terms_of(const std::vector<std::vector<VectorXd>>& polynomials, int count,
                           int degree, int joint_degree) {
  std::vector<Term> terms = {{VectorXd::Ones(count), -1}};
  for (int one = 0; one < size_of(polynomials); ++one) {
    for (int i = 0; i < std::min(degree, size_of(polynomials[one])); ++i) {
      terms.push_back({polynomials[one][i], one});
      for (int other = 0; other < one; ++other) {
        for (int j = 0; j < std::min(joint_degree - i - 1, size_of(polynomials[other])); ++j)
          terms.push_back({polynomials[one][i].cwiseProduct(polynomials[other][j]), -1});
      }
    }
  }
  return terms;
}

// With independent inputs the terms are orthonormal, so each one's variance is its coefficient
// squared. `explained` leaves out each sample in turn, and may be negative.
Influence fitted(const std::vector<Term>& terms, int inputs, const VectorXd& results) {
  constexpr double kRidge = 1e-9;  // A few draws can make two terms alike.
  MatrixXd design(results.size(), size_of(terms));
  for (int term = 0; term < size_of(terms); ++term) design.col(term) = terms[term].values;
  MatrixXd normal = design.transpose() * design;
  normal.diagonal() *= 1 + kRidge;
  const MatrixXd solver = normal.llt().solve(MatrixXd(design.transpose()));
  const VectorXd coefficients = solver * results;
  const VectorXd misses = results - design * coefficients;
  double unseen = 0;
  for (Eigen::Index i = 0; i < results.size(); ++i)
    unseen += std::pow(misses[i] / (1 - design.row(i).dot(solver.col(i))), 2);
  const double variance =
      coefficients.tail(size_of(terms) - 1).squaredNorm() +
      misses.squaredNorm() / static_cast<double>(results.size() - size_of(terms));
  Influence influence{Vector(inputs), 1 - unseen / results.squaredNorm()};
  for (int term = 0; term < size_of(terms); ++term) {
    if (terms[term].input >= 0)
      influence.shares[terms[term].input] += std::pow(coefficients[term], 2) / variance;
  }
  return influence;
}

}  // namespace

Spread spread_of(Vector values) {
  std::ranges::sort(values);
  const int last = size_of(values) - 1;
  const auto percentile = [&](double share) {
    const auto below = static_cast<int>(share * last);
    return std::lerp(values[below], values[std::min(below + 1, last)], share * last - below);
  };
  const bool varies = values.front() < values.back();
  Spread spread{varies ? mean_of(values) : values.front(),
                kMissing,
                values.front(),
                percentile(0.1),
                percentile(0.5),
                percentile(0.9),
                values.back()};
  if (last > 0) spread.sd = varies ? centred(values).norm() / std::sqrt(last) : 0;
  return spread;
}

Influence influence_in_grid(const std::vector<Vector>& inputs, const Vector& results) {
  const VectorXd change = centred(results);
  Influence influence{{}, 1};
  for (const Vector& input : inputs) {
    std::map<double, Vector> by_value;
    for (int i = 0; i < size_of(input); ++i) by_value[input[i]].push_back(change[i]);
    double squares = 0;
    for (const auto& [value, changes] : by_value) squares += sum(changes) * mean_of(changes);
    influence.shares.push_back(std::min(1.0, squares / change.squaredNorm()));
  }
  return influence;
}

// Of the fits that there are samples for, the one that best predicts those left out.
Influence influence_in_samples(const std::vector<Vector>& inputs, const Vector& results) {
  std::vector<std::vector<VectorXd>> polynomials(inputs.size());
  std::ranges::transform(inputs, polynomials.begin(), polynomials_of);
  const VectorXd change = centred(results);
  Influence best{Vector(inputs.size(), kMissing), kMissing};
  for (int degree = 1; degree <= kMostDegree; ++degree) {
    for (int joint = 1; joint <= (inputs.size() > 1 ? kMostJointDegree : 1); ++joint) {
      const std::vector<Term> terms = terms_of(polynomials, size_of(results), degree, joint);
      if (kLeastSamplesPerTerm * size_of(terms) > size_of(results)) break;
      Influence fit = fitted(terms, size_of(inputs), change);
      if (std::isfinite(fit.explained) && !(fit.explained <= best.explained)) best = std::move(fit);
    }
  }
  if (best.explained < 0) best.explained = 0;
  return best;
}

}  // namespace tollsweep
