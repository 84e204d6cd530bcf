#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "command.hpp"
#include "problem_arguments.hpp"
#include "stagecraft/reports/convergence_figure.hpp"
#include "stagecraft/reports/detail/convergence.hpp"
#include "stagecraft/reports/detail/plot.hpp"
#include "stagecraft/reports/detail/terminal.hpp"

namespace stagecraft::cli {
namespace {

class ConvergeCommand : public Command {
 public:
  Usage usage() override {
    return {"converge",
            "Measure the order of methods on a problem",
            {problem_argument(problem_),
             {"--method", &methods_, "One or more table files or registry names", "TABLE", true},
             {"--precision",
              &precision_,
              "Quadruple precision shows high orders (default double)",
              "",
              false,
              {"double", "quad"}},
             {"--steps", &options_.steps, "Use these steps; by default the study picks its own",
              "H,H,..."},
             {"--embedding", &options_.embedding, "Measure the embedding, and not the method"},
             settings_argument(options_.settings),
             {"--inner", &inner_,
              "The method for the fast part; by default its error is negligible", "TABLE"},
             {"--inner-steps", &options_.inner_steps, "Take fixed inner steps of H/N", "N"},
             {"-o,--output", &figure_, "Draw the errors to a .svg, .pdf or .png file", "FIGURE"},
             json_flag(json_)},
            "  stagecraft converge kpr --method IMEX-MRI-GARK3a IMEX-MRI-GARK4 -o kpr.pdf\n"
            "  stagecraft converge order-check --method Verner-16-8-9 --precision quad"};
  }

  Exit run() override {
    if (!figure_.empty()) detail::check_figure_path(figure_);
    options_.inner = table_if_given(inner_);
    if (precision_ == "quad") options_.precision = testset::Precision::quad_precision;
    const std::vector<testset::Convergence> studies = study_all();
    if (json_) {
      detail::Json json{{"problem", problem_}, {"precision", precision_}};
      for (const auto& study : studies) json["methods"].push_back(detail::convergence_json(study));
      fmt::print("{}", detail::json_text(json));
    } else {
      for (const auto& study : studies)
        fmt::print("{}{}", &study == &studies[0] ? "" : "\n", detail::convergence_text(study));
    }
    if (!figure_.empty()) reports::write_convergence_figure(figure_, problem_, studies);
    const bool all_ran =
        std::ranges::none_of(studies, [](const auto& study) { return study.rows.empty(); });
    return all_ran ? Exit::success : Exit::answer_is_no;
  }

 private:
  std::vector<testset::Convergence> study_all() {
    std::vector<tables::Table> tables(methods_.size());
    std::ranges::transform(methods_, tables.begin(),
                           [](const std::string& name) { return tables::load(name); });
    detail::Progress progress;
    std::vector<testset::Convergence> studies;
    for (const tables::Table& table : tables) {
      const double done = static_cast<double>(studies.size()) / static_cast<double>(tables.size());
      options_.progress = [&](double step) {
        progress.show(fmt::format("{}, step {:.2e}", table.name, step), done);
      };
      studies.push_back(testset::converge(problem_, table, options_));
    }
    return studies;
  }

  std::string problem_;
  std::vector<std::string> methods_;
  std::string inner_;
  std::string precision_ = "double";
  std::string figure_;
  testset::ConvergenceOptions options_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> converge_command() { return std::make_unique<ConvergeCommand>(); }

}  // namespace stagecraft::cli
