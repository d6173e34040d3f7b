#include "metacoex/analysis/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/command_line.hpp"
#include "analysis/sweep_alternatives.hpp"
#include "analysis/sweep_branches.hpp"
#include "analysis/sweep_events.hpp"
#include "equilibrium/census.hpp"
#include "equilibrium/grid.hpp"

namespace metacoex {
namespace {

using equilibrium::Finding;
using equilibrium::Findings;

class SweepMaker {
 public:
  SweepMaker(const Case& source, const Axis& x, const SweepOptions& options)
      : options_(options),
        study_(source, analysis::varied({x}), study_options(options)),
        window_(analysis::window_of(study_, {x}, options.threshold)),
        bench_(study_.solver, window_, study_.description.threshold),
        sweeper_(bench_, continuation::Frame::line({0, 0}, {1, 0}),
                 {options.all, options.threshold,
                  entries() <= 32    ? 0.002
                  : entries() <= 200 ? 0.01
                                     : 0.04}) {
    result_.description = study_.description;
    result_.description.command = analysis::CommandLine("sweep", {source}, {x})
                                      .number("digits", options.digits)
                                      .number("search", options.search)
                                      .flag("all", options.all)
                                      .flag("threshold", options.threshold)
                                      .flag("prove", options.prove)
                                      .text;
    result_.description.with_proofs = options.prove;
    result_.x = x;
  }

  Sweep make() {
    find_branches();
    const std::vector<double> xs = result_.x.values();
    std::vector<Findings> cells =
        solve_grid(study_.solver, study_.search, xs, {}, {1, [&](long) { step(); }, at_first_point_}).cells;
    for (int i = 0; i < count(xs); ++i) follow(cells[i], xs[i]);
    crossings_.resize(sweeper_.branches().size());
    for (int i = 0; i < count(xs); ++i, step()) add_point(xs[i], std::move(cells[i]));
    result_.has_neutral_states = neutral_ > 1;
    result_.problems = analysis::problems_of(sweeper_.troubles(), window_);
    analysis::describe_events(study_, bench_, sweeper_, options_.digits, result_);
    result_.alternatives = analysis::find_alternatives(bench_, sweeper_);
    if (options_.branches) result_.branches = analysis::describe_branches(study_, window_, sweeper_, crossings_);
    std::erase_if(result_.branches, [&](const SweepBranch& branch) { return is_only_neutral(branch); });
    result_.searched = fmt::format(
        "Searched from many starts at {} values, and followed each {} found. A numerical search can miss a state.",
        searches(), options_.all ? "equilibrium" : "stable state");
    if (neutral_ > 1) result_.searched += analysis::neutral_warning;
    return std::move(result_);
  }

 private:
  static analysis::StudyOptions study_options(const SweepOptions& options) {
    analysis::StudyOptions study = analysis::grid_study_options();
    study.digits = options.digits;
    study.prove = options.prove;
    return study;
  }

  /// Continuation takes the edge of a continuum of equilibria for stable, but the points know better.
  bool is_only_neutral(const SweepBranch& branch) const {
    const Summary& own = branch.points[0].state;
    if (own.status != Status::stable) return false;
    bool neutral = false;
    for (const SweepPoint& point : result_.points) {
      if (point.x <= branch.points[0].x || point.x >= branch.points.back().x) continue;
      for (const Summary& state : point.states) {
        if (state.status == Status::stable && state.composition == own.composition) return false;
        neutral = neutral || state.status == Status::neutral;
      }
    }
    return neutral && result_.has_neutral_states;
  }

  int entries() const { return study_.landscape.equations().entries(); }

  int searches() const {
    const int usual = entries() <= 4 ? 129 : entries() <= 32 ? 33 : entries() <= 200 ? 7 : 3;
    return options_.search > 0 ? std::max(options_.search, 2) : usual;
  }

  /// Each search is a step, and each point two.
  void step() {
    if (options_.progress) options_.progress(++steps_, searches() + 2L * result_.x.points);
  }

  /// From values that do not depend on the output points.
  void find_branches() {
    const int searches = this->searches();
    const double first_point = result_.x.values()[0];
    for (int i = 0; i < searches; ++i, step()) {
      // Off the round numbers at which ties and boundaries tend to lie.
      const double t = i == 0 || i + 1 == searches ? (i == 0 ? 0 : 1) : (i + 0.0731) / (searches - 1);
      bench_.move_to({t, 0});
      Findings found;
      if (options_.all && i % std::max(1, options_.search > 0 ? 1 : searches / 16) == 0) {
        found = take_census(study_.solver, study_.search, {}).findings;
      } else {
        study_.search.run(found);
        if (study_.landscape.axes()[0] == first_point) at_first_point_ = found;
      }
      follow(found, window_.scales[0].value(t));
    }
  }

  void follow(const Findings& findings, double x) {
    const double t = window_.scales[0].unit(x);
    for (const Finding<double>& finding : findings) {
      const Status status = finding.assessment.status;
      neutral_ += status == Status::neutral ? 1 : 0;
      const bool wanted = status == Status::stable || (options_.all && !finding.ill_posed &&
                                                       status != Status::neutral && status != Status::undecided);
      if (wanted && t >= 0 && t <= 1) sweeper_.add_state(finding.state, t);
    }
  }

  void add_point(double x, Findings findings) {
    const double t = window_.scales[0].unit(x);
    study_.landscape.move_to({&x, 1});
    equilibrium::Solver& solver = study_.solver;
    for (int number = 0; number < count(crossings_); ++number) {
      const continuation::Branch& branch = sweeper_.branches()[number];
      // At an end that the window leaves out, a branch's last state is the nearest there is.
      const std::optional<equilibrium::State<double>> state = sweeper_.state_at(branch, std::clamp(t, 0.0, 1.0));
      if (state && options_.branches && t > 0 && t < 1) crossings_[number].push_back({x, *state});
      if (!state || contains(findings, *state)) continue;
      Finding<double> finding{*state, {}};
      const bool outside = t < 0 || t > 1;
      equilibrium::rebase(solver.system, finding.state);
      if (!(outside ? solver.settle(finding.state) : solver.newton.correct(finding.state)) || !solver.reassess(finding))
        continue;
      if (!options_.all) {
        if (!finding.assessment.is_invadable()) solver.offer(finding, findings);
        continue;
      }
      if (!solver.judge(finding)) solver.decide(finding, equilibrium::OnInvasion::stay);
      if (!contains(findings, finding.state)) findings.push_back(std::move(finding));
    }
    equilibrium::sort_findings(findings, study_.members());
    result_.points.push_back({x, study_.summaries(findings)});
  }

  SweepOptions options_;
  analysis::Study study_;
  continuation::Window window_;
  continuation::Workbench bench_;
  continuation::Sweeper sweeper_;
  Findings at_first_point_;
  std::vector<std::vector<analysis::StateAt>> crossings_;  // by branch
  Sweep result_;
  int neutral_ = 0;
  long steps_ = 0;
};

}  // namespace

Sweep sweep(const Case& source, const Axis& x, const SweepOptions& options) {
  analysis::check_search(options.search);
  return SweepMaker(source, x, options).make();
}

}  // namespace metacoex
