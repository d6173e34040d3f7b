#include "metacoex/report/report.hpp"

#include <algorithm>
#include <utility>

#include "core/diagnostics.hpp"
#include "model/definition.hpp"
#include "report/content.hpp"
#include "report/files/folder_writer.hpp"
#include "report/files/page.hpp"
#include "report/text/record.hpp"

namespace metacoex {
namespace {

template <class Result>
std::shared_ptr<const report::Content> content_for(Result result) {
  return std::make_shared<report::Content>(report::content_of(std::make_shared<const Result>(std::move(result))));
}

std::vector<std::string> names_of_tables(const report::Content& content) {
  std::vector<std::string> names;
  for (const report::Table& table : content.tables) names.push_back(table.name);
  return names;
}

const report::Table& table_named(const report::Content& content, std::string_view name) {
  const std::vector<std::string> names = names_of_tables(content);
  return content.tables[name.empty() ? 0 : position_of(Place::of_option("table"), "table", name, names)];
}

std::vector<std::string> files_read(const report::Content& content) {
  std::vector<std::string> files;
  const auto add = [&](const Case& source) {
    const model::Definition& definition = model::Definition::of(source);
    files.push_back(definition.file);
    files.insert(files.end(), definition.named_files.begin(), definition.named_files.end());
  };
  for (const report::Section& section : content.sections) {
    if (section.description && section.description->source) add(*section.description->source);
    if (section.claims) std::for_each(section.claims->cases.begin(), section.claims->cases.end(), add);
  }
  return files;
}

}  // namespace

Report::Report(Solution solution) : content_(content_for(std::move(solution))) {}
Report::Report(CoexistenceMap map) : content_(content_for(std::move(map))) {}
Report::Report(InvasionGraph graph) : content_(content_for(std::move(graph))) {}
Report::Report(Limits limits) : content_(content_for(std::move(limits))) {}
Report::Report(Verification verification) : content_(content_for(std::move(verification))) {}
Report::Report(Sweep sweep) : content_(content_for(std::move(sweep))) {}
Report::Report(Boundaries diagram) : content_(content_for(std::move(diagram))) {}
Report::Report(Run run) : content_(content_for(std::move(run))) {}
Report::Report(Ensemble ensemble) : content_(content_for(std::move(ensemble))) {}
Report::Report(Simulation simulation) : content_(content_for(std::move(simulation))) {}
Report::Report(std::shared_ptr<const report::Content> content) : content_(std::move(content)) {}

Report report::Content::to_report(Content content) {
  return Report(std::make_shared<const Content>(std::move(content)));
}

void Report::write_text(std::ostream& out) const { content_->text(out); }

void Report::write_csv(std::ostream& out, std::string_view table) const {
  report::write_csv(out, table_named(*content_, table));
}

void Report::write_json(std::ostream& out, std::string_view table) const {
  report::write_json(out, table.empty() ? std::span(content_->tables) : std::span(&table_named(*content_, table), 1));
}

void Report::write_dot(std::ostream& out) const {
  for (const report::Content::File& file : content_->files) {
    if (file.name.ends_with(".dot")) return file.write(out);
  }
  refuse(Place::of_option("format"), "only 'equilibria' gives a graph");
}

void Report::save(const std::filesystem::path& folder) const {
  report::FolderWriter writer(folder, files_read(*content_));
  for (const report::Table& table : content_->tables) {
    writer.add(table.name + ".csv", [&](std::ostream& out) { report::write_csv(out, table); });
  }
  for (const report::Content::File& file : content_->files) writer.add(file.name, file.write);
  const std::vector<std::vector<report::Figure>> figures = report::draw_figures(content_->sections);
  for (const std::vector<report::Figure>& of_section : figures) {
    for (const report::Figure& drawn : of_section)
      writer.add(drawn.name + ".svg", [&](std::ostream& out) { out << drawn.svg; });
  }
  writer.add("report.txt", [&](std::ostream& out) {
    content_->text(out);
    report::write_record(out, *content_);
  });
  writer.add("report.html", [&](std::ostream& out) { report::write_page(out, *content_, figures); });
  writer.commit();
}

std::vector<std::string> Report::table_names() const { return names_of_tables(*content_); }

std::vector<Column> Report::columns(std::string_view table) const {
  return report::read_columns(table_named(*content_, table));
}

void Report::check_table(std::string_view table) const { table_named(*content_, table); }

bool Report::has_undecided() const { return content_->undecided; }
bool Report::has_false_claim() const { return content_->false_claim; }

}  // namespace metacoex
