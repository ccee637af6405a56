#include "tollsweep/equilibrium/routes/linearisation.hpp"

#include <Eigen/Core>
#include <Eigen/Jacobi>
#include <Eigen/LU>

namespace tollsweep {

struct Factorisation {
  Eigen::PartialPivLU<Eigen::MatrixXd> lu;
};

namespace {

using Column = Eigen::Map<Eigen::VectorXd>;
using ConstColumn = Eigen::Map<const Eigen::VectorXd>;

constexpr int kRestartLength = 400;
constexpr int kMostRestarts = 5;

// Eigen's own GMRES measures progress from the starting residual, so it cannot profit from a good
// start, and it clears its whole basis on every call.
template <typename Product>
bool gmres(const Product& multiply, const ConstColumn& right, double target, Column solution) {
  std::vector<Eigen::VectorXd> basis;
  Eigen::MatrixXd triangle(kRestartLength + 1, kRestartLength);
  std::vector<Eigen::JacobiRotation<double>> rotations(kRestartLength);
  for (int restart = 0; restart < kMostRestarts; ++restart) {
    Eigen::VectorXd next = right;
    if (!solution.isZero(0)) next -= multiply(solution);
    Eigen::VectorXd rest = Eigen::VectorXd::Zero(kRestartLength + 1);
    rest[0] = next.norm();
    double length = rest[0];
    basis.clear();
    int size = 0;
    for (; size < kRestartLength && std::abs(rest[size]) > target; ++size) {
      basis.emplace_back(next / length);
      next = multiply(basis.back());
      auto column = triangle.col(size);
      for (int i = 0; i <= size; ++i) {
        column[i] = basis[i].dot(next);
        next -= column[i] * basis[i];
      }
      length = next.norm();
      for (int i = 0; i < size; ++i) column.applyOnTheLeft(i, i + 1, rotations[i].adjoint());
      const double diagonal = column[size];
      rotations[size].makeGivens(diagonal, length, &column[size]);
      rest.applyOnTheLeft(size, size + 1, rotations[size].adjoint());
    }
    const Eigen::VectorXd weight =
        triangle.topLeftCorner(size, size).triangularView<Eigen::Upper>().solve(rest.head(size));
    for (int i = 0; i < size; ++i) solution += weight[i] * basis[i];
    if (std::abs(rest[size]) <= target) return true;
  }
  return false;
}

}  // namespace

void step_with_old_factors(FixedPoint& point) {
  const int links = point.times->link_count();
  Column flow(point.flow.data(), links);
  flow += point.factorisation->lu.solve(ConstColumn(point.loading.data(), links) - flow).eval();
}

bool solve_linearised(FixedPoint& point, bool transposed, const Vector& right, double accuracy,
                      Vector& solution) {
  const int links = point.times->link_count();
  const ConstColumn slope(point.slope.data(), links);
  const ConstColumn known(right.data(), links);
  solution.resize(point.slope.size());
  Column unknown(solution.data(), links);
  if (is_dense(point.loader->layers().network())) {
    Vector entries = point.loader->response_matrix();
    Eigen::Map<Eigen::MatrixXd> matrix(entries.data(), links, links);
    matrix *= slope.asDiagonal();
    matrix.diagonal().array() += 1;
    if (!point.factorisation) point.factorisation = std::make_shared<Factorisation>();
    const auto& lu = point.factorisation->lu.compute(matrix);
    if (transposed) {
      unknown = lu.transpose().solve(known);
    } else {
      unknown = lu.solve(known);
    }
    return unknown.allFinite();
  }
  Vector input(point.slope.size());
  Eigen::VectorXd scale(links);  // A diagonal preconditioner, applied on the right.
  for (int link = 0; link < links; ++link) {
    scale[link] = 1 / (1 + point.rough_response(link) * slope[link]);
  }
  const auto multiply = [&](const Eigen::VectorXd& scaled) -> Eigen::VectorXd {
    const Eigen::VectorXd values = scale.cwiseProduct(scaled);
    Column(input.data(), links) = transposed ? values : slope.cwiseProduct(values).eval();
    const Vector output = point.loader->respond_on_links(input, transposed);
    const ConstColumn response(output.data(), links);
    if (transposed) return values + slope.cwiseProduct(response);
    return values + response;
  };
  if (known.isZero(0)) unknown.setZero();
  unknown.array() /= scale.array();
  const bool reached = gmres(multiply, known, accuracy * known.norm(), unknown);
  unknown.array() *= scale.array();
  return reached;
}

}  // namespace tollsweep
