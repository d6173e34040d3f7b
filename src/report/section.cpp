#include "report/section.hpp"

#include <fmt/format.h>

#include <mutex>
#include <sstream>

#include "analysis/ensemble/stored_ensemble.hpp"
#include "analysis/map/map_parts.hpp"
#include "report/content.hpp"
#include "report/figures/figure_styles.hpp"
#include "report/figures/figures.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

std::string range_in_words(const Axis& axis) {
  return fmt::format("{} from {} to {}", figure::with_greek(axis.name), brief(axis.from), brief(axis.to));
}

std::string plane_in_words(const Axis& x, const Axis& y) { return range_in_words(x) + " and " + range_in_words(y); }

/// Writes the text once and keeps it. A large map's text takes a pass over all its cells, and is needed for standard
/// output, report.txt and report.html.
std::function<void(std::ostream&)> cached(std::function<void(std::ostream&)> write) {
  struct Memory {
    std::mutex mutex;
    std::optional<std::string> text;
  };
  return [write = std::move(write), memory = std::make_shared<Memory>()](std::ostream& out) {
    const std::lock_guard lock(memory->mutex);
    if (!memory->text) {
      std::ostringstream text;
      text.imbue(std::locale::classic());
      write(text);
      memory->text = text.str();
    }
    out << *memory->text;
  };
}

}  // namespace

Section section_of(const std::shared_ptr<const Solution>& solution) {
  return {"Stable states",
          "Who persists, how abundant and how stable, and who cannot invade?",
          solution->searched + (solution->searched.empty() || solution->searched_for_cycles.empty() ? "" : " ") +
              solution->searched_for_cycles,
          {solution, &solution->description},
          [solution](FigureStyles& styles) {
            std::vector<Figure> figures = cycle_figures(*solution, styles);
            if (solution->description.has_seasons) return figures;
            for (Figure& of_state : state_figures(*solution)) figures.push_back(std::move(of_state));
            return figures;
          }};
}

Section section_of(const std::shared_ptr<const Simulation>& simulation) {
  return {"Trajectory",
          "What do the densities do from this start?",
          "",
          {simulation, &simulation->description},
          [simulation](FigureStyles& styles) { return trajectory_figures(*simulation, styles); }};
}

Section section_of(const std::shared_ptr<const InvasionGraph>& graph) {
  return {"Equilibria",
          "Which equilibria are there, and which can invade which?",
          graph->searched,
          {graph, &graph->description},
          [graph](FigureStyles& styles) {
            std::vector<Figure> figures = graph_figures(*graph, styles);
            for (Figure& of_state : state_figures(*graph)) figures.push_back(std::move(of_state));
            return figures;
          }};
}

Section section_of(const std::shared_ptr<const Limits>& limits) {
  std::vector<std::string> rates;
  for (const std::string& rate : limits->rates) rates.push_back(figure::with_greek(rate));
  return {"Limits",
          fmt::format("Who persists with {} at zero and at infinity?", in_words(rates)),
          "Each limit was searched as by solve. A numerical search can miss a state.",
          {limits, &limits->description}};
}

Section section_of(const std::shared_ptr<const Verification>& verification) {
  Section section{"Claims", "Do the claims hold?", ""};
  section.claims = verification;
  return section;
}

Section section_of(const std::shared_ptr<const Sweep>& sweep) {
  return {"Sweep",
          fmt::format("Which states are stable for {}, and where do they change?", range_in_words(sweep->x)),
          sweep->searched,
          {sweep, &sweep->description},
          [sweep](FigureStyles& styles) { return sweep_figures(*sweep, styles); }};
}

Section section_of(const std::shared_ptr<const Boundaries>& diagram) {
  return {"Regions",
          fmt::format("Where do the stable states change, for {}?", plane_in_words(diagram->x, diagram->y)),
          diagram->searched,
          {diagram, &diagram->description},
          [diagram](FigureStyles& styles) { return region_figures(*diagram, styles); },
          diagram};
}

Section section_of(const std::shared_ptr<const analysis::MapParts>& map) {
  const CoexistenceMap& outline = map->outline;
  return {"Map",
          fmt::format("Which states are stable for {}, on a grid of {} by {}?", plane_in_words(outline.x, outline.y),
                      outline.x.points, outline.y.points),
          outline.searched,
          {map, &outline.description},
          [map](FigureStyles& styles) { return map_figures(*map, styles); }};
}

Section section_of(const std::shared_ptr<const analysis::StoredEnsemble>& ensemble) {
  const std::vector<Axis>& axes = ensemble->axes;
  const std::string where = axes.empty()       ? ""
                            : axes.size() == 1 ? ", for " + range_in_words(axes[0])
                                               : ", for " + plane_in_words(axes[0], axes[1]);
  return {"Ensemble",
          fmt::format("What is typical of {}{}?",
                      counted(ensemble->replicates.size(), "random community", "random communities"), where),
          fmt::format("The communities of seeds {} to {} were each searched as by {}. A numerical search can miss a "
                      "state.",
                      ensemble->replicates.front().seed, ensemble->replicates.back().seed,
                      std::array{"solve", "sweep", "map"}[axes.size()]),
          {ensemble, &ensemble->description},
          [ensemble](FigureStyles& /*styles*/) { return ensemble_figures(*ensemble); }};
}

Content with_section(Content content, Section section) {
  section.text = content.text = cached(std::move(content.text));
  for (const Table& table : content.tables) section.tables.push_back(table.name);
  content.command = section.description ? section.description->command : section.claims->command;
  content.sections = {std::move(section)};
  return content;
}

std::string unique_name(const std::string& analysis, int number, const std::string& plain,
                        std::set<std::string>& taken) {
  std::string name = analysis.empty() ? plain : fmt::format("{}-{}", analysis, plain);
  while (!taken.insert(name).second) name.insert(0, std::to_string(number) + "-");
  return name;
}

std::vector<std::vector<Figure>> draw_figures(const std::vector<Section>& sections) {
  FigureStyles styles;
  for (const Section& section : sections) {
    if (section.diagram) styles.add_diagram(*section.diagram);
  }
  std::vector<std::vector<Figure>> figures;
  std::set<std::string> taken;
  for (const Section& section : sections) {
    figures.push_back(section.figures ? section.figures(styles) : std::vector<Figure>());
    for (Figure& drawn : figures.back())
      drawn.name = unique_name(section.name, static_cast<int>(figures.size()), drawn.name, taken);
  }
  return figures;
}

}  // namespace metacoex::report
