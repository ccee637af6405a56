// The covariance of the roads over the routes through some pools, summed over their trips.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

// As in Tangles, but the nodes of all pools are counted together.
struct PooledStep {
  int way;
  int road;  // Among the links that some pool has. Road 0 stands for none.
  int tail;
  int head;
  double share;  // Of those who come to its head.
  double flow;
};

class TieCovariance {
 public:
  // `first_step` is per pool, and past the last. Only the roads that are `counted` have a row.
  TieCovariance(std::span<const PooledStep> steps, const std::vector<int>& first_step,
                const std::vector<bool>& counted);
  TieCovariance(const TieCovariance&) = delete;
  ~TieCovariance();

  // At the present shares and flows of the same steps. `load` is per road, and `damping` is added
  // to the diagonal.
  void assemble(std::span<const PooledStep> steps, const Vector& load, double damping);
  void factorise();

  // By the latest factors. Both are per road, and the solution is zero on those that are not
  // counted.
  Vector solve(const Vector& right) const;
  // The same to within a tenth, whether or not the factors are those of the matrix.
  Vector solve_roughly(const Vector& right);

 private:
  // A pool's part: the lower triangle over its own rows.
  struct Block {
    int first_step;
    int end_step;
    int size;
    std::size_t first_entry;
  };
  struct Matrix;

  void add_block(const Block& block, std::span<const PooledStep> steps);

  std::vector<int> road_of_;  // Per row.
  std::vector<Block> blocks_;
  std::vector<int> column_of_;  // Per step, among its block's rows, or -1.
  std::vector<int> entries_;    // Per entry of each block, its place among the matrix's values.
  std::unique_ptr<Matrix> matrix_;
  double spare_products_ = 0;  // So many more cost less than new factors would.
  Vector means_;
  Vector block_;
};

}  // namespace tollsweep
