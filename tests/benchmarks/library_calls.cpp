// Prints the seconds that the library takes for some calls. Usage: STUDY ALPHA LEVEL...
#include <chrono>
#include <iostream>

#include "tollsweep/api/model.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  tollsweep::Model model(words.at(1));
  const double alpha = std::stod(words.at(2));
  const std::vector<std::string> links = model.scheme_links("cordon");
  model.evaluate(alpha);
  const auto start = std::chrono::steady_clock::now();
  for (int level = 3; level < argc; ++level) {
    std::map<std::string, double> tolls;
    for (const std::string& link : links) tolls[link] = std::stod(words[level]);
    model.evaluate(alpha, tolls);
  }
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}
