// Narrows in on the length along a step at which a convex function stops falling.
#pragma once

#include <algorithm>

namespace tollsweep {

class SlopeBracket {
 public:
  explicit SlopeBracket(double first_slope) : first_slope_(first_slope), low_slope_(first_slope) {}

  // The length to try. It starts at one, the full step.
  double length() const { return length_; }

  // Takes the slope at that length. Returns whether the length will do, and otherwise moves on.
  bool accepts(double slope) {
    if (slope <= 0 && (length_ == 1 || slope >= kStillFalling * first_slope_)) return true;
    if (slope > 0 && slope <= -kRisingAgain * first_slope_) return true;
    (slope < 0 ? low_ : high_) = length_;
    (slope < 0 ? low_slope_ : high_slope_) = slope;
    const double share = low_slope_ < 0 ? low_slope_ / (low_slope_ - high_slope_) : 0.5;
    length_ = low_ + (high_ - low_) * std::clamp(share, kLeastShare, 1 - kLeastShare);
    return false;
  }

 private:
  // Shares of the first slope. They are loose, since a trial costs as much as a new step.
  static constexpr double kStillFalling = 0.8;
  static constexpr double kRisingAgain = 0.2;
  static constexpr double kLeastShare = 0.25;  // Of the bracket that a trial removes.

  double first_slope_;
  double low_ = 0;
  double low_slope_;
  double high_ = 1;
  double high_slope_ = 0;
  double length_ = 1;
};

}  // namespace tollsweep
