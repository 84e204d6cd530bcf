#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "command.hpp"
#include "stagecraft/reports/detail/reproduction.hpp"

namespace stagecraft::cli {
namespace {

class ReproduceCommand : public Command {
 public:
  Usage usage() override {
    return {"reproduce",
            "Compute a paper's results again, and print them beside the published ones",
            {{"PAPER", &paper_, "arkode: Table 1 and Figure 2 of Reynolds et al. (2023)", "", true,
              testset::reproduction_names()},
             {"-o,--output", &figure_, "Draw the paper's figure to a .svg, .pdf or .png file",
              "FIGURE"},
             json_flag(json_)},
            "  stagecraft reproduce arkode -o figure-2.pdf"};
  }

  Exit run() override {
    if (!figure_.empty()) detail::check_figure_path(figure_);
    const testset::Reproduction paper = testset::reproduce(paper_);
    if (!figure_.empty()) detail::write_figure(detail::reproduction_figure(paper), figure_);
    fmt::print("{}", json_ ? detail::json_text(detail::reproduction_json(paper))
                           : detail::reproduction_text(paper));
    return Exit::success;
  }

 private:
  std::string paper_;
  std::string figure_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> reproduce_command() { return std::make_unique<ReproduceCommand>(); }

}  // namespace stagecraft::cli
