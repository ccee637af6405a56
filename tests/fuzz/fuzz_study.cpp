#include "fuzzing.hpp"
#include "tollsweep/study/reading/study_file.hpp"
#include "tollsweep/study/tasks/task_list.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tollsweep;
  const Network network{{"1", "2", "3"},
                        {1, 1, 1},
                        {{"1", 0, 1, 1}, {"2", 1, 2, 1}, {"3", 0, 2, 3}},
                        {{0, 2, 5, 9}},
                        {"4"}};
  FuzzInput input(data, size);
  return refusal_allowed([&] {
    const Study study = parse_study({"fuzz", input.file(0).text, network});
    const TaskList tasks(study);
    describe(study, tasks[tasks.size() - 1]);
  });
}
