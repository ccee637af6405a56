// The path that a Newton step follows.
#pragma once

#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

// Where travellers respond strongly to a link's time, what must follow the linear model is that
// time, and elsewhere it is the flow. So x + h t(x) moves in a straight line, with h the link's
// `response`: about the flow that leaves it for each unit of time that it gains.
class StepPath {
 public:
  StepPath(const LinkTimes& times, const Vector& flow, const Vector& response,
           const Vector& direction);

  // Sets the flows at `length` along the path, and their derivative by it.
  void move(double length, Vector& flow, Vector& tangent) const;

 private:
  struct LinkStep {
    double start;
    double direction;
    double start_time;
    double response;
    double speed;
  };

  const LinkTimes* times_;
  std::vector<LinkStep> links_;
};

}  // namespace tollsweep
