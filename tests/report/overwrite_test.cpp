#include <gmock/gmock.h>

#include <svrsqp/checkpoints.hpp>
#include <svrsqp/error.hpp>
#include <svrsqp/report.hpp>

#include "support/scratch_folder.hpp"

namespace svrsqp {
namespace {

class Overwrite : public ::testing::Test {
 protected:
  testing::ScratchFolder folder;
  const std::string path = folder.path("file");
  const Dataset data{Matrix{{1}, {2}, {4}}, Vector{{1, 2, 3}}};
  const ModelSpec spec{.loss = Loss::squared};
  const Model model = fit(data, spec);
};

TEST_F(Overwrite, ModelsAndCheckpointsNeverReplaceData) {
  using namespace std::string_literals;
  for (const std::string& contents :
       {"a,y\n1,2\n"s, "a y\r1 2"s, "y\nyes\n"s, "# note\n\n1 1:2\n"s, "-1 1:2"s, "1;2"s,
        "<25,{a},y\n1,2,3\n"s, "{a},y\n1,2\n"s, "\xff\xfey\0\n\0001\0"s, "PK\x03\x04"s, "PAR1"s,
        R"({"a":{"0":1},"y":{"0":2}})"s, R"([{"a":1,"y":2}])"s, "[[1,2]]"s, R"({"format":"A4","y":2})"s,
        "{\"status\":\"ok\"}\n{\"status\":\"late\"}\n"s, "\x1f\x8b\x08 cut"s,
        std::string(9000, 'a') + ",y\n1,2\n"}) {
    SCOPED_TRACE(contents.substr(0, 20));
    folder.write("file", contents);
    EXPECT_THROW(save_model(model, path), InputError);
    EXPECT_THROW(fit_with_checkpoints(data, spec, {}, {path}), InputError);
    EXPECT_EQ(folder.read("file"), contents);
  }
}

TEST_F(Overwrite, AModelReplacesEarlierOutputsEvenIfDamaged) {
  for (const std::string& contents :
       std::vector<std::string>{"", "\n\n", "{}", format_json(fit(data, spec), 0), "old\n",
                                format_model(model), "\xef\xbb\xbf" + format_model(model), "{\n  \"for",
                                "<!DOCTYPE html>\n<html>\n", std::string(9000, '\0')}) {
    folder.write("file", contents);
    save_model(model, path);
    EXPECT_EQ(folder.read("file"), format_model(model));
  }
}

}  // namespace
}  // namespace svrsqp
