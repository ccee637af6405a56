#include "tollsweep/equilibrium/wardrop/tie_covariance.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <utility>

#include "tollsweep/base/lists.hpp"

namespace tollsweep {

namespace {

Eigen::VectorXd per_row(const Vector& values, const std::vector<int>& road_of) {
  Eigen::VectorXd rows(size_of(road_of));
  for (int row = 0; row < rows.size(); ++row) rows[row] = values[road_of[row]];
  return rows;
}

Vector per_road(const Eigen::VectorXd& rows, const std::vector<int>& road_of, std::size_t roads) {
  Vector values(roads);
  for (int row = 0; row < rows.size(); ++row) values[road_of[row]] = rows[row];
  return values;
}

}  // namespace

struct TieCovariance::Matrix {
  Eigen::SparseMatrix<double> lower;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
};

TieCovariance::~TieCovariance() = default;

TieCovariance::TieCovariance(std::span<const PooledStep> steps, const std::vector<int>& first_step,
                             const std::vector<bool>& counted)
    : column_of_(steps.size(), -1), matrix_(std::make_unique<Matrix>()) {
  std::vector<int> row_of(counted.size(), -1);
  for (int road = 0; road < size_of(counted); ++road) {
    if (!counted[road]) continue;
    row_of[road] = size_of(road_of_);
    road_of_.push_back(road);
  }
  const int size = size_of(road_of_);
  std::vector<std::vector<int>> rows_of_block;
  std::vector<std::vector<std::pair<int, int>>> blocks_of_row(size);  // With its place in each.
  std::size_t entry_count = 0;
  for (int pool = 0; pool + 1 < size_of(first_step); ++pool) {
    std::vector<int> rows;
    for (int place = first_step[pool]; place < first_step[pool + 1]; ++place) {
      if (row_of[steps[place].road] >= 0) rows.push_back(row_of[steps[place].road]);
    }
    rows = distinct(std::move(rows));
    for (int place = first_step[pool]; place < first_step[pool + 1]; ++place) {
      if (const int row = row_of[steps[place].road]; row >= 0)
        column_of_[place] = static_cast<int>(std::ranges::lower_bound(rows, row) - rows.begin());
    }
    for (int own = 0; own < size_of(rows); ++own) blocks_of_row[rows[own]].emplace_back(pool, own);
    blocks_.push_back({first_step[pool], first_step[pool + 1], size_of(rows), entry_count});
    entry_count += rows.size() * (rows.size() + 1) / 2;
    rows_of_block.push_back(std::move(rows));
  }
  entries_.resize(entry_count);
  Eigen::SparseMatrix<double>& lower = matrix_->lower;
  lower.resize(size, size);
  std::vector<int> place_of(size, -1), below;
  for (int column = 0, count = 0; column < size; ++column) {
    below.clear();
    for (const auto& [block, own] : blocks_of_row[column]) {
      for (const int row : std::span(rows_of_block[block]).subspan(own)) {
        if (std::exchange(place_of[row], count) < count) below.push_back(row);
      }
    }
    std::ranges::sort(below);
    lower.startVec(column);
    for (const int row : below) {
      lower.insertBack(row, column) = 0;
      place_of[row] = count++;
    }
    for (const auto& [block, own] : blocks_of_row[column]) {
      const std::vector<int>& rows = rows_of_block[block];
      for (std::size_t other = own; other < rows.size(); ++other)
        entries_[blocks_[block].first_entry + other * (other + 1) / 2 + own] =
            place_of[rows[other]];
    }
  }
  lower.finalize();
  matrix_->factors.analyzePattern(lower);
}

// With m a node's mean count of each road over the routes to it, a step into it has the surprise
// r = m(tail) + its own road - m(head). The covariance is the sum of flow * r r' over the steps.
void TieCovariance::add_block(const Block& block, std::span<const PooledStep> steps) {
  const std::size_t size = block.size;
  const int root = steps[block.first_step].tail;
  const int last = steps[block.end_step - 1].head;
  means_.assign((last - root + 2) * size, 0);
  block_.assign(size * (size + 1) / 2, 0);
  const auto mean_at = [&](int node) { return means_.data() + (node - root) * size; };
  double* surprise = mean_at(last + 1);
  for (int first = block.first_step, end = first; first < block.end_step; first = end) {
    double* mean = mean_at(steps[first].head);
    for (; end < block.end_step && steps[end].head == steps[first].head; ++end) {
      const double* before = mean_at(steps[end].tail);
      const double share = steps[end].share;
      for (std::size_t i = 0; i < size; ++i) mean[i] += share * before[i];
      if (column_of_[end] >= 0) mean[column_of_[end]] += share;
    }
    for (int place = first; end - first > 1 && place < end; ++place) {
      const double* before = mean_at(steps[place].tail);
      for (std::size_t i = 0; i < size; ++i) surprise[i] = before[i] - mean[i];
      if (column_of_[place] >= 0) surprise[column_of_[place]] += 1;
      for (std::size_t i = 0; i < size; ++i) {
        const double factor = steps[place].flow * surprise[i];
        double* row = &block_[i * (i + 1) / 2];
        for (std::size_t j = 0; factor != 0 && j <= i; ++j) row[j] += factor * surprise[j];
      }
    }
  }
  double* values = matrix_->lower.valuePtr();
  for (std::size_t i = 0; i < block_.size(); ++i)
    values[entries_[block.first_entry + i]] += block_[i];
}

// Many changes in the odds move nobody, so a trace is added to the diagonal.
void TieCovariance::assemble(std::span<const PooledStep> steps, const Vector& load,
                             double damping) {
  constexpr double kTrace = 1e-11;  // Of a road's load.
  Eigen::SparseMatrix<double>& lower = matrix_->lower;
  std::fill_n(lower.valuePtr(), lower.nonZeros(), 0.0);
  for (const Block& block : blocks_) {
    if (block.size > 0) add_block(block, steps);
  }
  for (int row = 0; row < size_of(road_of_); ++row) {
    double& diagonal = lower.valuePtr()[lower.outerIndexPtr()[row]];
    diagonal += damping + kTrace * (diagonal + load[road_of_[row]]);
  }
}

void TieCovariance::factorise() {
  matrix_->factors.factorize(matrix_->lower);
  // Factors take about their size times a column's mean length, and a product four times their
  // size.
  const auto size = static_cast<double>(matrix_->factors.matrixL().nestedExpression().nonZeros());
  spare_products_ = size / std::max(1, size_of(road_of_)) / 4;
}

Vector TieCovariance::solve(const Vector& right) const {
  return per_road(matrix_->factors.solve(per_row(right, road_of_)), road_of_, right.size());
}

// By conjugate gradients, with the old factors to precondition them.
Vector TieCovariance::solve_roughly(const Vector& right) {
  constexpr double kSquaredAccuracy = 0.01;
  Eigen::VectorXd rest = per_row(right, road_of_);
  Eigen::VectorXd solution = Eigen::VectorXd::Zero(rest.size());
  Eigen::VectorXd direction = solution;
  const double enough = kSquaredAccuracy * rest.squaredNorm();
  for (double previous = kInfinity; spare_products_ >= 1; --spare_products_) {
    const Eigen::VectorXd guess = matrix_->factors.solve(rest);
    const double error = guess.dot(rest);
    direction = guess + error / std::exchange(previous, error) * direction;
    const Eigen::VectorXd image = matrix_->lower.selfadjointView<Eigen::Lower>() * direction;
    const double length = error / direction.dot(image);
    solution += length * direction;
    rest -= length * image;
    if (rest.squaredNorm() <= enough) return per_road(solution, road_of_, right.size());
  }
  factorise();
  return solve(right);
}

}  // namespace tollsweep
