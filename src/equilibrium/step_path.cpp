#include "tollsweep/equilibrium/step_path.hpp"

namespace tollsweep {

StepPath::StepPath(const LinkTimes& times, const Vector& flow, const Vector& response,
                   const Vector& direction)
    : times_(&times) {
  links_.reserve(times.link_count());
  for (int link = 0; link < times.link_count(); ++link) {
    const auto [time, slope] = times.at(link, flow[link]);
    links_.push_back({flow[link], direction[link], time, response[link],
                      direction[link] * (1 + response[link] * slope)});
  }
}

void StepPath::move(double length, Vector& flow, Vector& tangent) const {
  for (int link = 0; link < size_of(links_); ++link) {
    const auto& [start, direction, start_time, response, speed] = links_[link];
    double step = length * direction;
    // The root lies between these. Newton's steps can circle round it where a hold begins or ends.
    double low = std::min(0.0, length * speed);
    double high = std::max(0.0, length * speed);
    for (int iteration = 0; iteration < 100; ++iteration) {
      const auto [time, slope] = times_->at(link, start + step);
      const double excess = step + response * (time - start_time) - length * speed;
      const double correction = excess / (1 + response * slope);
      tangent[link] = speed / (1 + response * slope);
      if (std::abs(correction) <= 1e-13 * std::abs(start) ||
          std::abs(excess) <= 1e-9 * std::abs(speed)) {
        break;
      }
      (excess < 0 ? low : high) = step;
      step -= correction;
      if (!(step > low && step < high) && iteration > 0) step = 0.5 * (low + high);
    }
    flow[link] = start + step;
  }
}

}  // namespace tollsweep
